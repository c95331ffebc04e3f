//! The C files that only one vehicle gets. Even the sizes are private: they count its secrets.

use std::io::{self, Write};

use nashveil_core::responder::{Config, Policy};
use nashveil_core::{Relation, Responder, SecretTerm, Statement};

use super::public::{Public, write_array};
use super::syntax::{CLOSE_EXTERN_C, OPEN_EXTERN_C};
use crate::mission::Profile;

const BANNER: &str = "\
/*
 * Written by `nashveil compile`; do not edit.
 * PRIVATE: link this into one vehicle's firmware only, and keep it out of shared repositories.
 */";

pub struct Private<'a> {
    public: &'a Public<'a>,
    config: Config<'a>,
}

impl<'a> Private<'a> {
    pub fn new(public: &'a Public<'a>, profile: &'a Profile) -> Self {
        Self {
            public,
            config: profile.config(),
        }
    }

    pub fn player_name(&self) -> &'a str {
        self.public.mission.player_name(self.config.player)
    }

    /// The player in macros. It goes last in them, so that no player's name can make one of the public ones.
    fn word(&self) -> &'a str {
        &self.public.players[self.config.player.index()].word
    }

    /// The files' name without its extension.
    pub fn stem(&self) -> String {
        format!(
            "{}_{}_private",
            self.public.name.as_str(),
            self.word().to_ascii_lowercase()
        )
    }

    fn config_declaration(&self) -> String {
        let (name, player) = (self.public.name.as_str(), self.word().to_ascii_lowercase());
        format!("const nashveil_responder_config {name}_config_{player}")
    }

    pub fn write_header(&self, out: &mut dyn Write) -> io::Result<()> {
        let (name, upper, word) = (
            self.public.name.as_str(),
            self.public.name.upper(),
            self.word(),
        );
        let model = &self.public.mission.model;
        let guard = format!("{upper}_NASHVEIL_PRIVATE_{word}_H");
        writeln!(
            out,
            "{BANNER}\n\n#ifndef {guard}\n#define {guard}\n\n#include \"{name}.h\"\n"
        )?;
        self.public.write_fingerprint_check(out)?;
        writeln!(
            out,
            "\n/* For nashveil_responder_new, and the longest ledger. */"
        )?;
        let words = Responder::memory_words(model, &self.config);
        writeln!(
            out,
            "#define {upper}_RESPONDER_WORDS_{word} (NASHVEIL_STAMP_WORDS + {words})"
        )?;
        let bytes = Responder::ledger_bytes(model, &self.config);
        writeln!(out, "#define {upper}_LEDGER_BYTES_{word} {bytes}")?;
        writeln!(
            out,
            "\n{OPEN_EXTERN_C}\n\nextern {};",
            self.config_declaration()
        )?;
        writeln!(out, "\n{CLOSE_EXTERN_C}\n\n#endif")
    }

    pub fn write_source(&self, out: &mut dyn Write) -> io::Result<()> {
        let config = &self.config;
        writeln!(out, "{BANNER}\n\n#include \"{}.h\"\n", self.stem())?;
        self.public.write_fingerprint_check(out)?;
        let mut fields = vec![
            ".size = sizeof(nashveil_responder_config)".to_owned(),
            format!(
                ".player = {}_PLAYER_{}",
                self.public.name.upper(),
                self.word()
            ),
            format!(".policy = {}", policy_macro(config.policy)?),
        ];
        let statements = |list: &[Statement]| {
            list.iter()
                .map(|it| self.statement(it))
                .collect::<io::Result<Vec<_>>>()
        };
        let terms = config.secrets.iter().map(|term| self.term(term)).collect();
        for (kind, field, lines) in [
            ("nashveil_statement", "prefers", statements(config.prefers)?),
            ("nashveil_secret_term", "secrets", terms),
            ("nashveil_statement", "known", statements(config.known)?),
        ] {
            // C has no empty arrays.
            if !lines.is_empty() {
                fields.push(format!(".{field} = {field}"));
                fields.push(format!(".{field}_count = {}", lines.len()));
                write_array(out, &format!("static const {kind} {field}[]"), lines)?;
            }
        }
        fields.extend([
            format!(".cover = {}u", config.cover),
            format!(".budget = {}u", config.budget),
            format!(".scan_limit = {}u", config.scan_limit),
            format!(".capacity = {}u", config.capacity),
        ]);
        write_array(out, &self.config_declaration(), fields)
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
