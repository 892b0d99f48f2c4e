//! Small models for the tests of navigation and rename, and ways to point into them.

use ocl_ide::Analysis;
use ocl_syntax::{TextRange, TextSize};
use ocl_workspace::fixture::Fixture;
use ocl_workspace::{File, text};

pub(crate) const ZOO: &str = "
//- /zoo.use
model Zoo
enum Diet { plants, meat }
-- Anything that is fed.
abstract class Animal
attributes
  age : Integer -- In *whole* years.
  diet : Diet
operations
  eats(food : Diet) : Boolean = food = diet
end
class Lion < Animal
operations
  eats(food : Diet) : Boolean = food = Diet::meat
end
class Cage end
association Holds between
  Cage[0..1]
  Animal[*] role animals
end
";

pub(crate) const SHOP: &str = r##"
//- /shop.ecore
<ecore:EPackage xmlns:ecore="http://www.eclipse.org/emf/2002/Ecore" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" name="shop" nsURI="urn:shop">
  <eClassifiers xsi:type="ecore:EClass" name="Shop">
    <eAnnotations source="http://www.eclipse.org/emf/2002/Ecore/OCL">
      <details key="Cheap" value="0 &lt; 1 and items->forAll(price &lt; 9)"/>
    </eAnnotations>
    <eStructuralFeatures xsi:type="ecore:EReference" name="items" upperBound="-1" eType="#//Item" containment="true"/>
    <eStructuralFeatures xsi:type="ecore:EReference" name="offer" eType="#//Item" eOpposite="#//Item/seller"/>
  </eClassifiers>
  <eClassifiers xsi:type="ecore:EClass" name="Item">
    <eStructuralFeatures xsi:type="ecore:EAttribute" name="price" eType="ecore:EDataType http://www.eclipse.org/emf/2002/Ecore#//EInt"/>
    <eStructuralFeatures xsi:type="ecore:EAttribute" name="size" eType="#//Size" defaultValueLiteral="small"/>
    <eStructuralFeatures xsi:type="ecore:EReference" name="seller" eType="#//Shop" eOpposite="#//Shop/offer"/>
  </eClassifiers>
  <eClassifiers xsi:type="ecore:EEnum" name="Size">
    <eLiterals name="small"/>
  </eClassifiers>
</ecore:EPackage>
"##;

/// Its ids are spelt like its names.
pub(crate) const PORT: &str = r#"
//- /port.uml
<uml:Model xmlns:uml="http://www.eclipse.org/uml2/5.0.0/UML" xmlns:xmi="http://www.omg.org/spec/XMI/20131001" xmi:id="m" name="port">
  <packagedElement xmi:type="uml:Class" xmi:id="Ship" name="Ship"/>
  <packagedElement xmi:type="uml:Class" xmi:id="Dock" name="Dock">
    <ownedRule xmi:id="r" name="Used"><specification xmi:type="uml:OpaqueExpression" xmi:id="s">
      <language>OCL</language><body>self.Ship &lt;> self.ship</body>
    </specification></ownedRule>
  </packagedElement>
  <packagedElement xmi:type="uml:Association" xmi:id="a" memberEnd="e1 e2">
    <ownedEnd xmi:id="e1" type="Ship"/>
    <ownedEnd xmi:id="e2" name="berth" type="Dock"/>
  </packagedElement>
</uml:Model>
"#;

/// Puts the cursor into a text. `marked` is a part of it, with `$0` added.
pub(crate) fn mark(text: &str, marked: &str) -> String {
    let plain = marked.replace("$0", "");
    assert!(text.contains(&plain), "`{plain}` is not in the text");
    text.replacen(&plain, marked, 1)
}

pub(crate) fn at_cursor(fixture: &str) -> (Fixture, File, TextSize) {
    let fixture = Fixture::new(fixture);
    let (file, range) = fixture.cursor.unwrap();
    (fixture, file, range.start())
}

/// The file's name, and a few characters on each side of the bracketed range.
pub(crate) fn excerpt(fixture: &Fixture, file: File, range: TextRange) -> String {
    let text = text(&fixture.db, file);
    let before = text[..range.start().into()].rsplit('\n').next().unwrap();
    let after = text[range.end().into()..].split('\n').next().unwrap();
    let (before, after) = (
        &before[before.len().saturating_sub(14)..],
        &after[..after.len().min(6)],
    );
    format!(
        "{}: {}«{}»{}\n",
        file.name(&fixture.db),
        before.trim_start(),
        &text[range],
        after.trim_end()
    )
}

pub(crate) fn analysis(fixture: &Fixture) -> Analysis {
    fixture.db.clone().into()
}
