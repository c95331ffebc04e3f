//! The benchmark behind `make bench`. It prints the tables of `docs/performance.md`.

mod building;
mod oink;
mod queries;
mod scale;
mod solvers;
mod tool;
mod workload;
mod zones;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, ValueEnum};

use tool::Tool;
use workload::Workload;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

#[derive(Parser)]
struct Args {
    /// The table to measure
    table: Table,
    /// The nashveil binary
    #[arg(long, default_value = "nashveil")]
    tool: PathBuf,
    /// Where to write the workloads
    #[arg(long)]
    folder: PathBuf,
    /// Oink's binary, to compare with
    #[arg(long)]
    oink: Option<PathBuf>,
    /// A MovingAI map, to use beside the generated city
    #[arg(long)]
    map: Option<PathBuf>,
    /// The folder of Nav2's warehouse map and its mask, to use beside the generated building
    #[arg(long)]
    warehouse: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Table {
    Solvers,
    Scale,
    Queries,
    Zones,
    /// No table: only write the building, with eight destinations and four handovers
    Building,
}

fn run(args: Args) -> Result<()> {
    let (tool, root) = (Tool(args.tool), &args.folder);
    let cities = || -> Result<Vec<Workload>> {
        let mut cities = vec![Workload::city(root, 256)?];
        if let Some(path) = &args.map {
            let name = path.file_stem().unwrap_or_default().to_string_lossy();
            let map = std::fs::read_to_string(path)?;
            cities.push(Workload::on_map(root, &name, &map)?);
        }
        Ok(cities)
    };
    match args.table {
        Table::Solvers => {
            println!("{}", solvers::HEADER);
            let others = [
                Workload::chain(root, 2000)?,
                Workload::chain(root, 8000)?,
                Workload::random(root, 1_000_000)?,
            ];
            for workload in cities()?.iter().chain(&others) {
                println!(
                    "{}",
                    solvers::compare(&tool, workload, args.oink.as_deref())?
                );
            }
        }
        Table::Queries => {
            println!("{}", queries::HEADER);
            println!("{}", queries::measure(&Workload::grid(root)?, 10_000)?);
            for workload in &cities()? {
                println!("{}", queries::measure(workload, 50)?);
            }
        }
        Table::Zones => zones::measure(&tool, root, args.warehouse.as_deref())?,
        Table::Building => {
            let maps = building::draw(root, building::PIXEL)?;
            building::Job::FULL.write(root, &maps, true)?;
        }
        Table::Scale => {
            println!("{}", scale::HEADER);
            for side in [264, 840, 2660] {
                println!("{}", scale::measure(&tool, &Workload::city(root, side)?)?);
            }
        }
    }
    Ok(())
}

fn main() -> ExitCode {
    match run(Args::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
