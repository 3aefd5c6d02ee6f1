<?xml version="1.0" encoding="UTF-8"?>
<doctrine-mapping xmlns="http://doctrine-project.org/schemas/orm/doctrine-mapping">
  <embeddable name="Shop\Entity\Point">
    <field name="latitude" type="float" column="lat" nullable="true"/>
  </embeddable>
</doctrine-mapping>
