//! A valid file in each language, for the tests that damage them.

use crate::{ECORE, MANIFESTO, Mode, OCL, SCRIPT, USE};

pub(crate) const SAMPLES: [(Mode, &str); 5] = [
    (OCL, CONSTRAINTS),
    (MANIFESTO, ACTIONS),
    (USE, CLASSES),
    (ECORE, PACKAGES),
    (SCRIPT, COMMANDS),
];

const CONSTRAINTS: &str = "import z : 'zoo.ecore'
package zoo
/**
 * Cages.
 */
context Cage
  inv Small('too full'): animals->size() <= capacity -- by law
  inv Fed: animals->select(a | a.isHungry and not a.isAsleep)->isEmpty() implies keeper <> null
  def: fee(days : Integer) : Real =
    let rate = 1.5 in if days > 7 then rate * days else -1 endif
context Cage::add(a : Animal) : Boolean
  pre: Set{1..3, 5}->includes(a.size)
  post: animals = animals@pre->including(a)
context Cage::label : String
  derive: animals->iterate(a; text : String = '' | text + a.name)
endpackage
";

const ACTIONS: &str = "context Gate executable invariant: isOpen == true; width > 0
  constant width, height
context Gate::open()
  pre: not isOpen
  called: if isLocked then bell.ring(), lamp.flash() endif
context Gate action: on isOpen do bell.ring()
action (g : Gate, k : Keeper)::lock(code : Integer)
  post: let twice(n : Integer) : Integer = 2 * n in g.code = twice(code)
";

const CLASSES: &str = "model Zoo
enum Diet { meat, plants }
@Doc(text = \"any animal\")
abstract class Animal < Thing
attributes
  age : Integer init = 0
  tags : Set(String)
operations
  isOld(limit : Integer) : Boolean = age > limit
  grow(years : Integer)
    begin
      for y in Sequence{1..years} do
        self.age := self.age + 1;
      end
    end
    pre Positive: years > 0
    post: age = age@pre + years
  sleep()
constraints
  inv Born: age >= 0
statemachines
  psm Life
  states
    egg : initial
    alive [age >= 0]
  transitions
    egg -> alive { create }
  end
end
association Lives between
  Cage[0..1] role home
  Animal[*] role animals ordered
end
constraints
context a : Animal inv: a.home.isDefined()
";

const PACKAGES: &str = "import ecore : 'ecore.ecore';
package zoo : z = 'urn:zoo' {
  class Cage extends Place {
    annotation 'doc'(text = 'a cage');
    attribute size : Integer[1] = '3' { id };
    property animals#home : Animal[*] { ordered composes };
    property young : Animal[*] { derived } {
      derivation: animals->select(age < 1);
    }
    operation fits(a : Animal) : Boolean {
      precondition: a <> null;
      body: a.size <= size;
    }
    invariant Small: animals->size() < 9;
  }
  enum Diet {
    literal meat = 1;
    plants;
  }
}
";

const COMMANDS: &str = "open zoo.use
!create rex, tom : Animal
!rex.age := 3
!insert (cage, rex) into Lives
!c := new Cage('c1')
!destroy tom
";
