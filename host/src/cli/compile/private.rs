//! The C files that only one vehicle gets. Even the sizes are private: under a ledger they count its secrets.

use std::io::{self, Write};

use nashveil_core::responder::{Config, Policy};
use nashveil_core::vehicle::Sizes;
use nashveil_core::{Player, Relation, Responder, SecretTerm, Statement};

use super::public::Public;
use super::table::{self, Struct, Table};
use crate::failure::Result;
use crate::input::Choose;
use crate::mission::{Profile, Vehicle, only_offers};

const BANNER: &str = "\
/*
 * Written by `nashveil compile`; do not edit.
 * PRIVATE: link this into one vehicle's firmware only, and keep it out of shared repositories.
 */";

/// All that is kept of a player file.
enum Privacy<'a> {
    /// Nothing here tells a ranking from its twins, and so nothing in the files can.
    Veil {
        words: Vec<u32>,
        concedes: bool,
        only_offers: bool,
    },
    Ledger(Config<'a>),
}

pub struct Private<'a> {
    pub public: &'a Public<'a>,
    player: Player,
    privacy: Privacy<'a>,
}

impl<'a> Private<'a> {
    /// Refuses a secret that cannot be hidden. Here the error can quote the file; a board has only a number.
    pub fn new(public: &'a Public<'a>, profile: &'a Profile) -> Result<Self> {
        let mission = &public.mission;
        if profile.answers_offers() && mission.world.choose == Some(Choose::Best) {
            return Err(only_offers(mission.player_name(profile.player())));
        }
        let privacy = if let Some(veil) = profile.veil(mission, &mut Vec::new())? {
            Privacy::Veil {
                words: veil.words().to_vec(),
                concedes: profile.file.settings.concede,
                only_offers: profile.answers_offers(),
            }
        } else {
            (Vehicle::start(mission, profile, None, &mut Vec::new())?.responder).wipe();
            Privacy::Ledger(profile.config())
        };
        Ok(Self {
            public,
            player: profile.player(),
            privacy,
        })
    }

    pub fn has_ledger(&self) -> bool {
        matches!(self.privacy, Privacy::Ledger(_))
    }

    /// What identifiers start with, what macros start with, and what this player's macros end in.
    /// The player goes last, so that no player's name can give the name of a public macro.
    pub fn names(&self) -> (&'a str, &'a str, &'a str) {
        let word = &self.public.players[self.player.index()].word;
        (self.public.name, &self.public.upper, word)
    }

    /// The files' name without its extension.
    pub fn stem(&self) -> String {
        let (name, _, word) = self.names();
        format!("{name}_{}_private", word.to_ascii_lowercase())
    }

    /// The name of this player's constant of some kind.
    fn symbol(&self, kind: &str) -> String {
        let (name, _, word) = self.names();
        format!("{name}_{kind}_{}", word.to_ascii_lowercase())
    }

    pub fn write_header(&self, out: &mut dyn Write) -> io::Result<()> {
        let (name, upper, word) = self.names();
        let model = &self.public.mission.model;
        let guard = format!("{upper}_NASHVEIL_PRIVATE_{word}_H");
        let check = self.public.fingerprint_check();
        writeln!(out, "{BANNER}\n\n#ifndef {guard}\n#define {guard}\n")?;
        writeln!(out, "#include \"{name}.h\"\n\n{check}")?;
        self.write_vehicle(out)?;
        if let Privacy::Ledger(config) = &self.privacy {
            let words = Responder::memory_words(model, config);
            let bytes = Responder::ledger_bytes(model, config);
            writeln!(
                out,
                "
/* For nashveil_responder_new, and the longest ledger. */
#define {upper}_RESPONDER_WORDS_{word} (NASHVEIL_STAMP_WORDS + {words})
#define {upper}_LEDGER_BYTES_{word} {bytes}"
            )?;
        }
        table::declare(out, self.tables()?)?;
        writeln!(out, "\n#endif")
    }

    /// Macros, so that a firmware which does not use them links nothing that they name.
    fn write_vehicle(&self, out: &mut dyn Write) -> io::Result<()> {
        let (name, upper, word) = self.names();
        let mut sizes = Sizes::default();
        let privacy = match &self.privacy {
            Privacy::Veil { only_offers, .. } => {
                sizes.only_offers = *only_offers;
                format!("&{}, NULL, NULL", self.symbol("veil"))
            }
            Privacy::Ledger(config) => {
                sizes.ledger = Some(config);
                format!("NULL, &{}, nashveil_ledger_code", self.symbol("config"))
            }
        };
        let [answers, mediates] = [false, true].map(|mediates| {
            sizes.mediates = mediates;
            sizes.memory_words(&self.public.mission.model)
        });
        let (closed, survey) = (sizes.closed, self.public.gazetteer.survey());
        let [low, high] = [survey as u32, (survey >> 32) as u32];
        let [named, offers] = [sizes.named, sizes.only_offers].map(u8::from);
        let code = match sizes.only_offers {
            true => {
                "(NASHVEIL_ASKS_QUESTIONS ? nashveil_mediator_code : nashveil_offer_mediator_code)"
            }
            false => "nashveil_mediator_code",
        };
        writeln!(
            out,
            "
/* For nashveil_vehicle_boot: its configuration and memory. Unless it `mediates`, its partner must.
   Build with -DNASHVEIL_FLEET=1 if the other owner has several robots. */
#define {upper}_VEHICLE_INIT_{word}(mediates) \\
  NASHVEIL_VEHICLE_CONFIG_INIT({name}_model, \\
    (mediates) ? &{name}_atlas : &{name}_sites, {privacy}, \\
    (mediates) ? &{name}_mediator_config : NULL, \\
    (mediates) ? {code} : NULL, \\
    {closed}, 0x{low:08x}u, 0x{high:08x}u, {named}, {offers})
#define {upper}_VEHICLE_WORDS_{word}(mediates) (NASHVEIL_STAMP_WORDS + ((mediates) ? {mediates} : {answers}))"
        )
    }

    pub fn write_source(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{BANNER}\n\n#include \"{}.h\"\n", self.stem())?;
        writeln!(out, "{}", self.public.fingerprint_check())?;
        table::define(out, self.tables()?)
    }

    fn tables(&self) -> io::Result<Vec<Table<'_>>> {
        let (_, upper, word) = self.names();
        let player = format!("{upper}_PLAYER_{word}");
        let statements = |list: &[Statement]| -> io::Result<Vec<String>> {
            list.iter().map(|it| self.statement(it)).collect()
        };
        Ok(match &self.privacy {
            Privacy::Veil {
                words, concedes, ..
            } => {
                let lines = words.iter().map(|word| format!("{word:#010x}"));
                Struct::new("nashveil_veil", &self.symbol("veil"))
                    .field("player", player)
                    .field("concedes", u8::from(*concedes))
                    .array("uint32_t", "words", lines)
                    .field("word_count", words.len())
                    .tables("The ranking without its secrets, for nashveil_responder_veiled.")
            }
            Privacy::Ledger(config) => {
                let terms = config.secrets.iter().map(|term| self.term(term));
                Struct::sized("nashveil_responder_config", &self.symbol("config"))
                    .field("player", player)
                    .field("policy", policy_macro(config.policy)?)
                    .array("nashveil_statement", "prefers", statements(config.prefers)?)
                    .field("prefers_count", config.prefers.len())
                    .array("nashveil_secret_term", "secrets", terms)
                    .field("secrets_count", config.secrets.len())
                    .array("nashveil_statement", "known", statements(config.known)?)
                    .field("known_count", config.known.len())
                    .field("cover", format!("{}u", config.cover))
                    .field("budget", format!("{}u", config.budget))
                    .field("scan_limit", format!("{}u", config.scan_limit))
                    .field("capacity", format!("{}u", config.capacity))
                    .tables("The ranking and its secrets, for nashveil_responder_new and _restore.")
            }
        })
    }

    fn statement(&self, statement: &Statement) -> io::Result<String> {
        let relation = match statement.relation {
            Relation::BETTER => "NASHVEIL_BETTER",
            Relation::AT_LEAST => "NASHVEIL_AT_LEAST",
            Relation::SAME => "NASHVEIL_SAME",
            Relation::NOT_BETTER => "NASHVEIL_NOT_BETTER",
            _ => return Err(io::Error::other("a relation has no name in C")),
        };
        let [left, right] =
            [statement.left, statement.right].map(|it| self.public.outcome_macro(it.index()));
        Ok(format!("{{{left}, {relation}, {right}}}"))
    }

    fn term(&self, term: &SecretTerm) -> String {
        let [better, worse] =
            [term.better, term.worse].map(|it| self.public.outcome_macro(it.index()));
        format!("{{{}, {better}, {worse}}}", term.secret)
    }
}

fn policy_macro(policy: Policy) -> io::Result<&'static str> {
    match policy {
        Policy::Region => Ok("NASHVEIL_POLICY_REGION"),
        Policy::Closure => Ok("NASHVEIL_POLICY_CLOSURE"),
        Policy::RegionScan => Ok("NASHVEIL_POLICY_REGION_SCAN"),
        Policy::Off => Ok("NASHVEIL_POLICY_OFF"),
        _ => Err(io::Error::other("the policy has no name in C")),
    }
}
