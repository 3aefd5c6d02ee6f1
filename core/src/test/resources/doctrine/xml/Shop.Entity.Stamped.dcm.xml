<?xml version="1.0" encoding="UTF-8"?>
<doctrine-mapping xmlns="http://doctrine-project.org/schemas/orm/doctrine-mapping">
  <mapped-superclass name="Shop\Entity\Stamped">
    <id name="id" type="integer"><generator strategy="AUTO"/></id>
    <field name="createdAt" type="datetime"/>
    <lifecycle-callbacks><lifecycle-callback type="prePersist" method="stamp"/></lifecycle-callbacks>
  </mapped-superclass>
</doctrine-mapping>
