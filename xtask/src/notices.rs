//! The licence notices of the third-party code that a package holds.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use xshell::{Shell, cmd};

pub(crate) const FILE: &str = "THIRD-PARTY-NOTICES.txt";

pub(crate) struct Notice {
    /// The package's name, version, licence and source.
    title: String,
    texts: Vec<String>,
}

/// The crates that the server is built from on this machine.
pub(crate) fn of_crates(sh: &Shell) -> Result<Vec<Notice>> {
    let host = cmd!(sh, "rustc --print host-tuple").read()?;
    let metadata = cmd!(
        sh,
        "cargo metadata --format-version 1 --locked --filter-platform {host}"
    )
    .read()?;
    let metadata: Value = serde_json::from_str(&metadata)?;
    let server = list(&metadata["packages"])
        .find(|it| it["name"] == "ocl-lsp")
        .context("cargo reported no `ocl-lsp`")?;
    let used = dependencies(&metadata["resolve"]["nodes"], string(server, "id")?);
    let is_shipped = |it: &&Value| {
        !it["source"].is_null() && it["id"].as_str().is_some_and(|id| used.contains(id))
    };
    let of_crate = |package: &Value| {
        let manifest = Path::new(string(package, "manifest_path")?);
        notice(
            sh,
            package,
            manifest.parent().context("a manifest has no folder")?,
        )
    };
    list(&metadata["packages"])
        .filter(is_shipped)
        .map(of_crate)
        .collect()
}

/// The ids that `root` reaches without development and build dependencies.
fn dependencies<'a>(nodes: &'a Value, root: &'a str) -> BTreeSet<&'a str> {
    let mut found = BTreeSet::new();
    let mut pending = vec![root];
    while let Some(id) = pending.pop() {
        let edges = list(nodes)
            .filter(|node| node["id"] == id)
            .flat_map(|node| list(&node["deps"]));
        let normal = edges.filter(|edge| list(&edge["dep_kinds"]).any(|it| it["kind"].is_null()));
        pending.extend(
            normal
                .filter_map(|edge| edge["pkg"].as_str())
                .filter(|id| found.insert(*id)),
        );
    }
    found
}

/// The packages that the extension bundles. `sh` is in its folder, with them installed.
pub(crate) fn of_npm_packages(sh: &Shell) -> Result<Vec<Notice>> {
    let lock: Value = serde_json::from_str(&sh.read_file("package-lock.json")?)?;
    let packages = lock["packages"]
        .as_object()
        .context("package-lock.json lists no packages")?;
    let bundled = packages
        .iter()
        .filter(|(folder, it)| !folder.is_empty() && it["dev"] != true);
    let of_folder = |folder: &Path| {
        notice(
            sh,
            &serde_json::from_str(&sh.read_file(folder.join("package.json"))?)?,
            folder,
        )
    };
    bundled
        .map(|(folder, _)| of_folder(Path::new(folder)))
        .collect()
}

/// Cargo and npm use the same keys for what a notice needs.
fn notice(sh: &Shell, package: &Value, folder: &Path) -> Result<Notice> {
    let name = string(package, "name")?;
    let version = string(package, "version")?;
    let licence =
        string(package, "license").with_context(|| format!("`{name}` names no licence"))?;
    let files = sh
        .read_dir(folder)?
        .into_iter()
        .filter(|path| path.is_file() && is_notice(path));
    let mut texts = files
        .map(|path| sh.read_file(path))
        .collect::<Result<Vec<_>, _>>()?;
    if texts.is_empty() {
        texts = licence_comments(sh, &folder.join("src"))?;
    }
    if texts.is_empty() {
        // Of the usual licences, only this one's text names no copyright holder.
        let offers_apache = licence.split(" OR ").any(|it| it == "Apache-2.0");
        ensure!(
            offers_apache,
            "`{name}` comes without the text of its licence, {licence}"
        );
        texts
            .push("Used under the Apache License 2.0, whose text is in LICENSE-APACHE.".to_owned());
    }
    // Some licences, such as the MPL, ask that the way to the source be told.
    let repository = package["repository"]
        .as_str()
        .or(package["repository"]["url"].as_str());
    let source = repository
        .map(|url| format!(", source at {url}"))
        .unwrap_or_default();
    Ok(Notice {
        title: format!("{name} {version} ({licence}){source}"),
        texts,
    })
}

/// Some packages state their licence only in the comment that opens each source file.
fn licence_comments(sh: &Shell, folder: &Path) -> Result<Vec<String>> {
    let mut comments = Vec::new();
    if !folder.is_dir() {
        return Ok(comments);
    }
    for path in sh.read_dir(folder)? {
        if path.extension().is_none_or(|it| it != "rs") {
            continue;
        }
        let source = sh.read_file(path)?;
        if source.starts_with("/*")
            && let Some((comment, _)) = source.split_once("*/")
            && let Some(start) = comment.find("Copyright")
        {
            comments.push(comment[start..].trim_end_matches('*').to_owned());
        }
    }
    comments.sort();
    comments.dedup();
    Ok(comments)
}

fn is_notice(path: &Path) -> bool {
    let name = path
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    [
        "licen",
        "unlicense",
        "copying",
        "copyright",
        "notice",
        "thirdpartynotice",
    ]
    .iter()
    .any(|start| name.starts_with(start))
}

/// Each text stands once, under all the packages that carry it.
pub(crate) fn render<'a>(notices: impl IntoIterator<Item = &'a Notice>) -> String {
    let mut titles = BTreeMap::<String, BTreeSet<&str>>::new();
    for notice in notices {
        for text in &notice.texts {
            titles
                .entry(text.replace("\r\n", "\n").trim_end().to_owned())
                .or_default()
                .insert(&notice.title);
        }
    }
    let mut sections: Vec<_> = titles
        .into_iter()
        .map(|(text, titles)| (Vec::from_iter(titles), text))
        .collect();
    sections.sort();
    let mut file = "ocl-lsp includes the following software, under these terms.\n".to_owned();
    for (titles, text) in sections {
        _ = writeln!(
            file,
            "\n{}\n{}\n\n{text}",
            "=".repeat(80),
            titles.join("\n")
        );
    }
    file
}

fn list(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}

fn string<'a>(object: &'a Value, key: &str) -> Result<&'a str> {
    object[key]
        .as_str()
        .with_context(|| format!("a package has no `{key}`"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_notices_cover_what_is_shipped_and_no_tool() {
        let file = render(&of_crates(&Shell::new().unwrap()).unwrap());
        for shipped in [
            "\nsalsa ",
            "\nrowan ",
            "(MiniSat)",
            "\nline-index ",
            "source at https://",
            "Permission is hereby granted",
        ] {
            assert!(file.contains(shipped), "{shipped}");
        }
        for tool in ["\nproptest ", "\nxshell ", "\nocl-syntax "] {
            assert!(!file.contains(tool), "{tool}");
        }
    }
}
