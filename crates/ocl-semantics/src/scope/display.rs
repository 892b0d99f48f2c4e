//! How a type is written.

use ocl_syntax::spell_name;

use crate::{ClassId, Scope, Type};

impl Scope {
    /// The type as OCL writes it, with packages only where two classes share a name. An unknown type is `?`.
    pub fn show(&self, ty: &Type) -> String {
        match ty {
            Type::Class(id, Some(arguments)) => {
                let arguments: Vec<String> = arguments.iter().map(|ty| self.show(ty)).collect();
                format!("{}({})", self[*id].name, arguments.join(", "))
            }
            Type::Collection(kind, element) => format!("{}({})", kind.name(), self.show(element)),
            Type::Map(entry) => format!("Map({}, {})", self.show(&entry.0), self.show(&entry.1)),
            Type::Tuple(parts) => {
                let part = |(name, ty): &(_, Type)| format!("{name} : {}", self.show(ty));
                format!(
                    "Tuple({})",
                    parts.iter().map(part).collect::<Vec<_>>().join(", ")
                )
            }
            Type::Parameter(parameter) => parameter.name.to_string(),
            _ => match ty.as_class() {
                Some(class) => self.class_path(class).collect::<Vec<_>>().join("::"),
                None => ty.library_name().unwrap_or("?").to_owned(),
            },
        }
    }

    /// A class's name, after its package's if that tells it from another class.
    fn class_path(&self, id: ClassId) -> impl Iterator<Item = &str> {
        let class = &self[id];
        let package = self[id].container.last();
        // The first few tell, and a generated model may have thousands.
        let mut namesakes = self.model.classes_named(&class.name).iter().take(8);
        let is_ambiguous = class.notation.has_namespaces
            && namesakes.any(|&other| self[other].container.last() != package);
        package
            .filter(|_| is_ambiguous)
            .into_iter()
            .chain([&class.name])
            .map(|name| name.as_str())
    }

    /// Like [`Scope::show`], with a class's name quoted where OCL needs that.
    pub fn spell(&self, ty: &Type) -> String {
        let quoted = |class| {
            self.class_path(class)
                .map(spell_name)
                .collect::<Vec<_>>()
                .join("::")
        };
        ty.as_class().map_or_else(|| self.show(ty), quoted)
    }
}
