//! Resolves what a class mentions besides its features: keys, exceptions, and the states and triggers of transitions.

use ocl_model::{Ident, Mention, Name, Reference};
use ocl_workspace::{Code, nearest_name};

use super::build::Builder;
use super::{ClassId, Fault, Model, Notes, Place, StateId, Target};

impl Builder<'_> {
    pub(super) fn link_mentions(&mut self) {
        for id in self.new_classes() {
            for declaration in self.declarations_of(id) {
                self.in_declaration(id, declaration, |model, place, notes| {
                    for mention in &declaration.0.mentions {
                        model.note_mention(place, id, mention, notes);
                    }
                });
            }
        }
    }
}

impl Model {
    fn note_mention(
        &self,
        place: &Place<'_>,
        class: ClassId,
        mention: &Mention,
        notes: &mut Notes,
    ) {
        match mention {
            Mention::Element(Reference::Link(link)) => _ = self.follow(place, link, notes),
            Mention::Element(Reference::Path(path)) => self.note_element(place, path, notes),
            Mention::State(name) => self.note_state(class, name, notes),
            Mention::Operation(name) => self.note_operation(class, name, notes),
        }
    }

    fn note_state(&self, class: ClassId, name: &Ident, notes: &mut Notes) {
        let named = self.members.states.named(&name.text);
        let states = named
            .of_each(&self[class].ancestors)
            .filter(|&id| self[id].parent.is_some());

        // The states of the machine around a transition are declared last before it.
        let distance = |id: &StateId| name.site.0.wrapping_sub(self[*id].origin.site.0);
        if let Some(id) = states.min_by_key(distance) {
            return notes.mention(name.site, Target::State(id));
        }

        let known = self
            .states_of(class)
            .into_iter()
            .map(|id| self[id].name.as_str());
        let fault = self.lacks(class, Code::UnknownState, "state", name);
        notes.fault(name.site, fault.suggesting(nearest_name(&name.text, known)));
    }

    fn note_operation(&self, class: ClassId, name: &Ident, notes: &mut Notes) {
        let ancestors = &self[class].ancestors;
        let named = self.members.operations.named(&name.text);
        if let Some(id) = named.of_each(ancestors).next() {
            return notes.mention(name.site, Target::Operation(id));
        }

        let operations = ancestors.iter().flat_map(|&id| &self[id].operations);
        let known = operations.map(|&id| self[id].name.as_str());
        let fault = self.lacks(class, Code::UnknownOperation, "operation", name);
        notes.fault(name.site, fault.suggesting(nearest_name(&name.text, known)));
    }

    /// A class, or a feature after its class.
    fn note_element(&self, place: &Place<'_>, path: &[Ident], notes: &mut Notes) {
        let Some((last, prefix)) = path.split_last() else {
            return;
        };
        let prefix: Vec<Name> = prefix.iter().map(|ident| ident.text.clone()).collect();
        if let Some(class) = self.class_named(place, &prefix, &last.text) {
            return notes.mention(last.site, Target::Class(class));
        }

        let Some((owner, outer)) = prefix.split_last() else {
            if self.type_named(place, &[], &last.text).is_none() {
                notes.fault(last.site, Fault::unknown_type(last.text.clone()));
            }
            return;
        };
        let Some(owner) = self.class_named(place, outer, owner) else {
            return;
        };

        if let Some(feature) = self.child(Target::Class(owner), &last.text) {
            notes.mention(last.site, feature);
        } else if !self[owner].is_open {
            notes.fault(last.site, self.lacks_property(owner, "property", last));
        }
    }

    pub(super) fn lacks_property(&self, class: ClassId, noun: &str, name: &Ident) -> Fault {
        let ancestors = self[class].ancestors.iter();
        let properties = ancestors.flat_map(|&id| &self[id].properties);
        let known = properties.map(|&id| self[id].name.as_str());

        let fault = self.lacks(class, Code::UnknownProperty, noun, name);
        fault.suggesting(nearest_name(&name.text, known))
    }

    fn lacks(&self, class: ClassId, code: Code, noun: &str, name: &Ident) -> Fault {
        let message = format!("`{}` has no {noun} `{}`", self[class].name, name.text);
        Fault::new(code, message)
    }
}
