<?xml version="1.0" encoding="UTF-8"?>
<doctrine-mapping xmlns="http://doctrine-project.org/schemas/orm/doctrine-mapping">
  <entity name="Shop\Entity\Profile" read-only="true">
    <id name="id" type="bigint">
      <generator strategy="IDENTITY"/>
      <options><option name="unsigned">true</option></options>
    </id>
    <field name="story" type="text" length="1000"/>
    <field name="photo" type="blob" nullable="true"/>
  </entity>
</doctrine-mapping>
