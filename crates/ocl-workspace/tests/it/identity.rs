//! One file under several paths, on a disk that ignores letter case.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use ocl_workspace::fixture::MemoryFileSystem;
use ocl_workspace::{Database, Db, FileSystem, Listing, Options, ReadError, dependencies, text};

#[derive(Default)]
struct CaseBlindDisk(MemoryFileSystem);

impl CaseBlindDisk {
    fn stored_path(&self, path: &Path) -> Option<PathBuf> {
        let files = self.0.files.lock();
        let mut entries = files.keys().flat_map(|file| file.ancestors());
        let stored = entries.find(|it| it.as_os_str().eq_ignore_ascii_case(path))?;
        Some(stored.to_owned())
    }

    fn write(&self, path: &str, text: &str) {
        self.0.files.lock().insert(path.into(), text.to_owned());
    }
}

impl FileSystem for CaseBlindDisk {
    fn read(&self, path: &Path) -> Result<String, ReadError> {
        self.0
            .read(&self.stored_path(path).ok_or(ReadError::Missing)?)
    }

    fn list(&self, folder: &Path) -> Listing {
        self.0.list(folder)
    }

    fn is_xml_model(&self, _: &Path) -> bool {
        true
    }

    fn alias_target(&self, path: &Path) -> Option<PathBuf> {
        let stored = self.stored_path(path).filter(|stored| stored != path)?;
        stored.file_name().map(PathBuf::from)
    }
}

#[test]
fn an_import_in_another_case_is_the_same_file_from_its_creation_on() {
    let disk = Arc::new(CaseBlindDisk::default());
    disk.write("/a.ocl", "import 'lib/cellar.use'");
    let options = Options {
        roots: vec!["/".into()],
        ..Options::default()
    };
    let mut db = Database::new(disk.clone(), options);
    let imported = |db: &Database| dependencies(db, db.file(Path::new("/a.ocl"))).imports[0].target;
    assert_eq!(imported(&db), None);

    let model = Path::new("/Lib/Cellar.use");
    disk.write("/Lib/Cellar.use", "model One");
    assert!(db.reload(Path::new("/Lib")));
    assert_eq!(imported(&db).unwrap().path(&db), model);

    disk.write("/Lib/Cellar.use", "model Two");
    assert!(db.reload(model));
    assert_eq!(&**text(&db, imported(&db).unwrap()), "model Two");

    db.set_buffer(model, Some("model Three".into()));
    assert_eq!(&**text(&db, imported(&db).unwrap()), "model Three");
}
