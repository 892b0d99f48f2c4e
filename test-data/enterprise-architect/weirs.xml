<?xml version="1.0" encoding="windows-1252"?>
<xmi:XMI xmi:version="2.1" xmlns:uml="http://schema.omg.org/spec/UML/2.1" xmlns:xmi="http://schema.omg.org/spec/XMI/2.1">
  <xmi:Documentation exporter="Enterprise Architect" exporterVersion="6.5"/>
  <uml:Model xmi:type="uml:Model" name="EA_Model">
    <packagedElement xmi:type="uml:Package" xmi:id="EAPK_1" name="Weirs">
      <packagedElement xmi:type="uml:Class" xmi:id="EAID_1" name="Weir">
        <ownedAttribute xmi:type="uml:Property" xmi:id="EAID_2" name="height">
          <type xmi:idref="EAID_REAL"/>
        </ownedAttribute>
        <ownedAttribute xmi:type="uml:Property" xmi:id="EAID_3" name="keepers"/>
      </packagedElement>
      <ownedRule xmi:type="uml:Constraint" xmi:id="EAID_4">
        <constrainedElement xmi:idref="EAID_1"/>
        <specification xmi:type="uml:OpaqueExpression" body="low : inv: height &lt; 12"/>
      </ownedRule>
    </packagedElement>
  </uml:Model>
  <xmi:Extension extender="Enterprise Architect" extenderID="6.5">
    <elements>
      <element xmi:idref="EAID_1" xmi:type="uml:Class" name="Weir">
        <properties documentation="A low dam across a river."/>
        <attributes>
          <attribute xmi:idref="EAID_3" name="keepers">
            <properties type="Set&lt;CharacterString&gt;"/>
          </attribute>
        </attributes>
        <constraints>
          <constraint name="kept" type="OCL" description="/* Somebody minds a &lt;b&gt;high&lt;/b&gt; weir. */&#xA;def: isHigh : Boolean = height &amp;gt; 3&#xA;inv: isHigh implies keepers-&amp;gt;notEmpty()"/>
          <constraint name="self.height &gt; 0" type="Invariant"/>
        </constraints>
      </element>
    </elements>
    <EAStub xmi:id="EAID_REAL" name="Real" UMLType="Class"/>
  </xmi:Extension>
</xmi:XMI>
