<?xml version="1.0" encoding="UTF-8"?>
<doctrine-mapping xmlns="http://doctrine-project.org/schemas/orm/doctrine-mapping">
  <entity name="Shop\Entity\Book">
    <field name="pageCount" type="integer"/>
  </entity>
</doctrine-mapping>
