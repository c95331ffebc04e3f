//! The readers of users' files, from the bytes on the disk to the arrays that feed the core.

mod cases;
mod damage;
mod effects;
mod fleets;
mod limits;
mod meetings;
mod movingai;
mod nav2;
mod player;
mod roads;
mod ros;
mod scenarios;
mod streets;
mod support;
mod text;
mod toml_syntax;
mod world;
