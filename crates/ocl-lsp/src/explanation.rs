//! A diagnostic code's explanation as plain text, for the terminal and for the editors.

use std::io::{self, Write};

use ocl_ide::{Code, Explanation};

pub(crate) fn write_explanation(
    out: &mut dyn Write,
    code: Code,
    explanation: &Explanation,
) -> io::Result<()> {
    let severity = code.default_severity().name();
    writeln!(out, "{} ({severity})\n\n{}", code.name(), explanation.text)?;

    let mut changed = Vec::new();
    for file in &explanation.example {
        if file.failing() == file.mended() {
            write_listing(out, &format!("Given {}", file.path), &file.failing())?;
        } else {
            changed.push(file);
        }
    }
    for file in &changed {
        write_listing(
            out,
            &format!("This {} is reported", file.path),
            &file.failing(),
        )?;
    }
    for file in &changed {
        write_listing(out, "Mended", &file.mended())?;
    }
    Ok(())
}

fn write_listing(out: &mut dyn Write, heading: &str, text: &str) -> io::Result<()> {
    writeln!(out, "\n{heading}:\n")?;
    for line in text.lines() {
        writeln!(out, "    {line}")?;
    }
    Ok(())
}
