//! The readers of users' files, from the bytes on the disk to the arrays that feed the core.

mod damage;
mod limits;
mod movingai;
mod player;
mod roads;
mod ros;
mod scenarios;
mod support;
mod text;
mod toml_syntax;
mod world;
