<?xml version="1.0" encoding="UTF-8"?>
<doctrine-mapping xmlns="http://doctrine-project.org/schemas/orm/doctrine-mapping">
  <entity name="Shop\Entity\OrderItem">
    <id name="order" association-key="true"/>
    <id name="line" type="smallint"/>
    <field name="price" type="decimal" scale="2"/>
    <many-to-one field="order" target-entity="Order" inversed-by="items">
      <join-column name="order_id" referenced-column-name="orderId" on-delete="CASCADE"/>
    </many-to-one>
    <many-to-one field="product" target-entity="Sellable">
      <join-column referenced-column-name="sku" on-delete="SET NULL"/>
    </many-to-one>
  </entity>
</doctrine-mapping>
