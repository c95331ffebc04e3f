//! What stands for a vehicle's map, in a status and in the stored progress.

use super::codec::{Reader, Writer};
use crate::{Atlas, Model};

/// With other charts, two vehicles would see one play in two ways.
#[derive(Clone, Copy)]
pub(super) struct Chart {
    /// That of the model and the sites.
    pub fingerprint: u64,
    /// A digest of where the landmarks are, or 0 if that is not known.
    survey: u32,
}

impl Chart {
    pub fn new(model: &Model<'_>, atlas: &Atlas<'_>) -> Chart {
        Chart {
            fingerprint: atlas.fingerprint(model),
            survey: atlas.survey() as u32,
        }
    }

    pub fn write(&self, to: &mut Writer<'_>) {
        to.word(self.fingerprint as u32);
        to.word(self.survey);
    }

    /// Reads another chart, and says whether it is of the same map.
    pub fn matches(&self, from: &mut Reader<'_>) -> bool {
        let (fingerprint, survey) = (from.word(), from.word());
        fingerprint == self.fingerprint as u32
            && (survey == self.survey || survey == 0 || self.survey == 0)
    }
}
