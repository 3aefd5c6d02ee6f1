<?xml version="1.0" encoding="UTF-8"?>
<doctrine-mapping xmlns="http://doctrine-project.org/schemas/orm/doctrine-mapping">
  <entity name="Shop\Entity\Product" inheritance-type="JOINED">
    <id name="sku" length="8"/>
    <field name="title"/>
    <many-to-many field="shelves" target-entity="Shelf" inversed-by="products">
      <join-table name="productShelves">
        <join-columns><join-column name="productSku" referenced-column-name="sku"/></join-columns>
      </join-table>
    </many-to-many>
  </entity>
</doctrine-mapping>
