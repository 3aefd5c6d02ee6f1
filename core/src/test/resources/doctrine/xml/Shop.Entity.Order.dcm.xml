<?xml version="1.0" encoding="UTF-8"?>
<doctrine-mapping xmlns="http://doctrine-project.org/schemas/orm/doctrine-mapping">
  <entity name="Shop\Entity\Order" table="`Orders`">
    <indexes><index name="orders_by_day" fields="placedOn,customer"/></indexes>
    <unique-constraints><unique-constraint columns="number"/></unique-constraints>
    <id name="id" type="integer" column="orderId">
      <generator strategy="AUTO"/>
      <sequence-generator sequence-name="order_numbers" allocation-size="10" initial-value="100"/>
    </id>
    <field name="number" length="12"/>
    <field name="total" type="decimal" precision="8" scale="2">
      <options><option name="default">0</option></options>
    </field>
    <field name="paid" type="boolean">
      <options><option name="default">false</option></options>
    </field>
    <field name="placedOn" type="date"/>
    <field name="shippedAt" type="datetime_immutable" nullable="true"/>
    <field name="cutOff" type="time" nullable="true"/>
    <field name="grace" type="dateinterval" nullable="true"/>
    <one-to-many field="items" target-entity="OrderItem" mapped-by="order" orphan-removal="true">
      <cascade><cascade-all/></cascade>
      <order-by><order-by-field name="line"/></order-by>
    </one-to-many>
    <many-to-one field="customer" target-entity="Customer" inversed-by="orders">
      <join-column name="buyerId" nullable="false" on-delete="RESTRICT"/>
    </many-to-one>
    <lifecycle-callbacks><lifecycle-callback type="preFlush" method="sum"/></lifecycle-callbacks>
  </entity>
</doctrine-mapping>
