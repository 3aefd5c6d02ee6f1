<?xml version="1.0" encoding="UTF-8"?>
<doctrine-mapping xmlns="http://doctrine-project.org/schemas/orm/doctrine-mapping">
  <entity name="Shop\Entity\Shelf" change-tracking-policy="DEFERRED_EXPLICIT">
    <many-to-many field="products" target-entity="Product" mapped-by="shelves"/>
    <attribute-overrides>
      <attribute-override name="createdAt"><field column="builtAt" type="datetime" nullable="true"/></attribute-override>
    </attribute-overrides>
  </entity>
</doctrine-mapping>
