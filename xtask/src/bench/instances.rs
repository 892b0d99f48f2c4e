//! A railway in an EMF instance file of any size, with fourteen invariants in the shapes that projects use.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::Result;

use super::client::Editor;
use super::process::{Usage, measure, percentile};
use super::{Bench, describe};

const MODEL: &str = "\
import ecore : 'http://www.eclipse.org/emf/2002/Ecore';
package rail : r = 'urn:rail' {
  class Railway { property trains : Train[*] { ordered composes }; }
  class Train {
    attribute load : ecore::EInt[1]; attribute rating : ecore::EInt[1]; attribute changes : ecore::EInt[1];
    property feeder#onward : Train[?]; property onward#feeder : Train[*] { ordered };
    property wagons#train : Wagon[*] { ordered composes };
  }
  class Wagon {
    attribute number : ecore::EInt[1]; attribute frame : ecore::EInt[1]; attribute tons : ecore::EInt[1];
    attribute place : ecore::EInt[1]; attribute hasBrake : ecore::EBoolean[1];
    attribute code : String[?]; attribute label : String[?]; attribute mark : String[?];
    property train#wagons : Train[?]; property crates#wagon : Crate[*] { ordered composes };
    property ahead#behind : Wagon[?]; property behind#ahead : Wagon[*] { ordered };
  }
  class Crate {
    attribute bookedOn : String[?]; attribute kilos : ecore::EInt[1]; attribute isSealed : ecore::EBoolean[1];
    property wagon#crates : Wagon[?];
  }
}
";

const RULES: &str = "\
import 'rail.oclinecore'
context Railway
  inv Numbers: Wagon.allInstances()->forAll(v, w | v <> w implies v.number <> w.number)
context Train
  def: legs() : Integer = if feeder = null then 0 else 1 + feeder.legs() endif
  inv Changes: changes = legs()
  inv Sealed: wagons->forAll(w | w.crates->exists(c | c.isSealed))
  inv Places: wagons->isUnique(place)
  inv Load: wagons->iterate(w; sum : Integer = 0 | sum + w.tons) <= load
  inv Braked: wagons->sortedBy(place)->first().hasBrake
context Wagon
  inv Tons: tons >= 1 and tons <= 90
  inv NoRing: behind->closure(w | w.behind)->excludes(self)
  inv Mark: mark.matches('[A-Z]{3} [0-9]{3}')
  inv Frames: Wagon.allInstances()->isUnique(w | w.frame)
  inv Code: Wagon.allInstances()->select(w | w.code = self.code)->size() = 1
context Crate
  inv Rating: kilos <= wagon.train.rating
  inv Listed: Wagon.allInstances()->collect(w | w.label)->includes(self.bookedOn)
  inv Booked: Wagon.allInstances()->exists(w | w.label = self.bookedOn)
";

const WAGONS: usize = 8;
const CRATES: usize = 2;
const OBJECTS_PER_TRAIN: usize = 1 + WAGONS + WAGONS * CRATES;

/// The first wagon is too heavy and has the second one's frame. All else keeps the rules.
fn objects(count: usize) -> String {
    let trains = count / OBJECTS_PER_TRAIN;
    let scattered = |seed: usize, range: usize| seed.wrapping_mul(2_654_435_761) % range;

    let mut text =
        "<r:Railway xmi:version=\"2.0\" xmlns:xmi=\"http://www.omg.org/XMI\" xmlns:r=\"urn:rail\">\n"
            .to_owned();
    for train in 0..trains {
        let changes = (train + 1).ilog2();
        _ = write!(
            text,
            "  <trains load=\"900\" rating=\"800\" changes=\"{changes}\""
        );
        if train > 0 {
            _ = write!(text, " feeder=\"//@trains.{}\"", (train - 1) / 2);
        }
        text += ">\n";

        for place in 0..WAGONS {
            let number = train * WAGONS + place;
            let tons = if number == 0 {
                91
            } else {
                1 + scattered(number, 90)
            };
            _ = write!(
                text,
                "    <wagons number=\"{number}\" frame=\"{}\" tons=\"{tons}\" place=\"{place}\" \
                 hasBrake=\"{}\" code=\"C{number:07}\" label=\"wagon{number}\" mark=\"RWY {:03}\"",
                3 * number.max(1),
                place == 0,
                scattered(number, 997),
            );
            if place > 0 {
                _ = write!(text, " ahead=\"//@trains.{train}/@wagons.{}\"", place - 1);
            }
            if place + 1 < WAGONS {
                _ = write!(text, " behind=\"//@trains.{train}/@wagons.{}\"", place + 1);
            }
            text += ">\n";

            for index in 0..CRATES {
                let seed = number * CRATES + index;
                _ = writeln!(
                    text,
                    "      <crates bookedOn=\"wagon{}\" kilos=\"{}\" isSealed=\"{}\"/>",
                    scattered(seed, trains * WAGONS),
                    scattered(seed, 797),
                    index == 1,
                );
            }
            text += "    </wagons>\n";
        }
        text += "  </trains>\n";
    }
    text + "</r:Railway>\n"
}

impl Bench {
    pub(super) fn instance_files(&self) -> Result<()> {
        self.write("rail/rail.oclinecore", MODEL)?;
        let rules = self.write("rail/rail.ocl", RULES)?;

        println!(
            "\n| objects | file | `check --objects` | peak memory | `gzip -6` | measured | target |"
        );
        println!("|---|---|---|---|---|---|---|");
        let mut smaller: Option<f64> = None;
        for count in [100_000, 1_000_000] {
            let file = self.railway(&objects(count))?;
            let gzip = measure("gzip".as_ref(), &["-6c".as_ref(), file.as_ref()], 0)?;
            let check = self.check_objects(&rules, &file, 1)?;

            let (yardstick, name, target) = match smaller.replace(check.milliseconds) {
                None => (gzip.milliseconds, "`gzip`", "3 times, 150 MB"),
                Some(time) => (time, "the line above", "12 times, 800 MB"),
            };
            println!(
                "| {count} | {} | {:.0} ms | {:.0} MB | {:.0} ms | {:.1} times {name} | {target} |",
                describe(&file)?,
                check.milliseconds,
                check.megabytes,
                gzip.milliseconds,
                check.milliseconds / yardstick,
            );
        }

        self.verdicts_after_edits()?;
        self.one_step()
    }

    fn check_objects(&self, rules: &Path, objects: &Path, exit_code: i32) -> Result<Usage> {
        let arguments = [
            "check".as_ref(),
            rules.as_ref(),
            "--objects".as_ref(),
            objects.as_ref(),
        ];
        measure(&self.binary, &arguments, exit_code)
    }

    /// No index helps a `collect`, so each wagon is compared with each. Loading the file is left out.
    fn one_step(&self) -> Result<()> {
        const COUNT: usize = 10_000;

        let file = self.railway(&objects(COUNT))?;
        let time = |invariant: &str| {
            let rules = format!("import 'rail.oclinecore'\ncontext Wagon inv: {invariant}\n");
            let rules = self.write("rail/step.ocl", &rules)?;
            anyhow::Ok(self.check_objects(&rules, &file, 0)?.processor_milliseconds)
        };
        let all = time("Wagon.allInstances()->collect(w | w.code = self.code)->notEmpty()")?;
        let loading = time("code <> null")?;

        let wagons = COUNT / OBJECTS_PER_TRAIN * WAGONS;
        let nanoseconds = (all - loading) * 1e6 / (wagons * wagons) as f64;
        println!(
            "One step, `w.code = self.code`, takes {nanoseconds:.0} ns of processor time; the target is 50."
        );
        Ok(())
    }

    fn railway(&self, text: &str) -> Result<PathBuf> {
        self.write("rail/rail.xmi", text)
    }

    /// Each edit changes the first digit of the first train's `load`.
    fn verdicts_after_edits(&self) -> Result<()> {
        let text = objects(10_000);
        let mut editor = Editor::open(&self.binary, &self.railway(&text)?, &text)?;
        editor.await_violations()?;

        let mut times = Vec::new();
        for digit in ["8", "9"].repeat(10) {
            let start = Instant::now();
            editor.edit((1, "  <trains load=\"".len()), 1, digit)?;
            editor.await_violations()?;
            times.push(start.elapsed().as_secs_f64() * 1e3);
        }

        let median = percentile(&mut times, 50);
        println!(
            "\nThe verdicts after an edit to 10,000 objects take {median:.0} ms; the target is 150."
        );
        Ok(())
    }
}
