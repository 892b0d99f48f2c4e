<?xml version="1.0" encoding="windows-1252"?>
<XMI xmi.version="1.1" xmlns:UML="omg.org/UML1.3">
  <XMI.content>
    <UML:Model name="EA Model" xmi.id="MX_1">
      <UML:Namespace.ownedElement>
        <UML:Class name="Lock" xmi.id="EAID_1">
          <UML:ModelElement.constraint>
            <UML:Constraint name="self.gates-&gt;size() &gt;= 2"/>
            <UML:Constraint name="wide">
              <UML:ModelElement.taggedValue>
                <UML:TaggedValue tag="type" value="OCL"/>
                <UML:TaggedValue tag="description" value="context Lock inv: gates-&amp;gt;forAll(g | g.width &amp;gt; 2)"/>
              </UML:ModelElement.taggedValue>
            </UML:Constraint>
          </UML:ModelElement.constraint>
        </UML:Class>
        <UML:Class name="Gate" xmi.id="EAID_2">
          <UML:Classifier.feature>
            <UML:Attribute name="width">
              <UML:StructuralFeature.type>
                <UML:Classifier xmi.idref="EAID_REAL"/>
              </UML:StructuralFeature.type>
            </UML:Attribute>
          </UML:Classifier.feature>
        </UML:Class>
        <UML:Association xmi.id="EAID_3">
          <UML:Association.connection>
            <UML:AssociationEnd name="gates" multiplicity="0..*" type="EAID_2"/>
            <UML:AssociationEnd aggregation="composite" type="EAID_1"/>
          </UML:Association.connection>
        </UML:Association>
      </UML:Namespace.ownedElement>
    </UML:Model>
  </XMI.content>
  <XMI.extensions xmi.extender="Enterprise Architect 2.5">
    <EAStub xmi.id="EAID_REAL" name="Real" UMLType="Class"/>
  </XMI.extensions>
</XMI>
