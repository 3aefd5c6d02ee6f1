<?xml version="1.0" encoding="UTF-8"?>
<doctrine-mapping xmlns="http://doctrine-project.org/schemas/orm/doctrine-mapping">
  <embeddable name="Shop\Entity\Address">
    <field name="zipCode" length="5" nullable="true">
      <options><option name="fixed">true</option></options>
    </field>
    <embedded name="point" class="Point" use-column-prefix="false"/>
  </embeddable>
</doctrine-mapping>
