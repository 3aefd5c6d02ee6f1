<?xml version="1.0" encoding="UTF-8"?>
<doctrine-mapping xmlns="http://doctrine-project.org/schemas/orm/doctrine-mapping">
  <entity name="Shop\Entity\Ebook">
    <field name="fileFormat" length="4"/>
  </entity>
</doctrine-mapping>
