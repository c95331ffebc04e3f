//! Replaying two vehicles' missions, to see what would have come of another ranking.

use nashveil_core::{Player, mediator};

use crate::failure::Result;
use crate::mission::{Entropy, Mission, Negotiation, Profile, Survey, Vehicle, conduct};

/// A mission with its lengths, which are measured once for all the times that it is replayed.
pub struct Job<'a> {
    pub mission: Mission<'a>,
    survey: Survey,
}

impl<'a> Job<'a> {
    pub fn new(mission: Mission<'a>) -> Result<Self> {
        let survey = mission.survey()?;
        Ok(Self { mission, survey })
    }
}

/// Two vehicles, and the missions that they negotiate in turn.
pub struct Rehearsal<'a> {
    pub whole: &'a Mission<'a>,
    pub jobs: &'a [Job<'a>],
    pub config: mediator::Config<'a>,
    /// Who hears each offer first.
    pub first: Player,
    pub profiles: [Profile; 2],
}

impl Rehearsal<'_> {
    /// Runs the missions, and keeps the ledgers between them. A `stand_in` replaces the profile of
    /// its player.
    pub fn play(&self, stand_in: Option<&Profile>) -> Result<Vec<Negotiation>> {
        self.play_while(stand_in, |_, _| true)
    }

    /// Only the first mission.
    pub fn play_first(&self, stand_in: &Profile) -> Result<Negotiation> {
        Ok(self.play_while(Some(stand_in), |_, _| false)?.remove(0))
    }

    /// Whether each mission would have had the same result and plan with this `stand_in`.
    pub fn ends_alike(&self, stand_in: &Profile, records: &[Negotiation]) -> Result<bool> {
        let is_alike = |index: usize, replay: &Negotiation| replay.ending == records[index].ending;
        let replays = self.play_while(Some(stand_in), is_alike)?;
        Ok((0..).zip(&replays).all(|(index, it)| is_alike(index, it)))
    }

    /// Ends once `goes_on` says no to a mission's index and record.
    fn play_while(
        &self,
        stand_in: Option<&Profile>,
        goes_on: impl Fn(usize, &Negotiation) -> bool,
    ) -> Result<Vec<Negotiation>> {
        let mut profiles = self.profiles.each_ref();
        if let Some(profile) = stand_in {
            profiles[profile.file.player] = profile;
        }
        let (mut memories, mut memory, mut records) = (Default::default(), Vec::new(), Vec::new());
        let mut vehicles = Vehicle::start_both(self.whole, profiles, &mut memories)?;
        for (index, Job { mission, survey }) in self.jobs.iter().enumerate() {
            let mut mediator = mission.mediator(&self.config, survey, &mut memory)?;
            mediator.consult_first(self.first);
            records.push(conduct(mediator, &mut vehicles, &mut Entropy::System)?);
            if !goes_on(index, &records[index]) {
                break;
            }
        }
        Ok(records)
    }
}
