<?xml version="1.0" encoding="UTF-8"?>
<doctrine-mapping xmlns="http://doctrine-project.org/schemas/orm/doctrine-mapping">
  <entity name="Shop\Entity\Customer" repository-class="Shop\Repository\Customers">
    <named-queries><named-query name="byName" query="SELECT c FROM __CLASS__ c WHERE c.fullName = :name"/></named-queries>
    <field name="fullName" length="40" unique="true">
      <options><option name="comment">As in the passport</option></options>
    </field>
    <field name="status" nullable="true" length="10">
      <options><option name="default">NEW</option></options>
    </field>
    <field name="roles" type="array"/>
    <field name="tags" type="simple_array" nullable="true"/>
    <field name="settings" type="json" nullable="true"/>
    <field name="token" type="guid" nullable="true"/>
    <field name="revision" type="integer" version="true"/>
    <embedded name="homeAddress" class="Address"/>
    <one-to-one field="profile" target-entity="Profile" fetch="EAGER">
      <cascade><cascade-persist/><cascade-remove/></cascade>
    </one-to-one>
    <one-to-many field="orders" target-entity="Order" mapped-by="customer" index-by="number" fetch="EXTRA_LAZY">
      <order-by><order-by-field name="number" direction="DESC"/></order-by>
    </one-to-many>
    <many-to-many field="friends" target-entity="Customer"/>
    <entity-listeners><entity-listener class="Shop\Entity\Audit"/></entity-listeners>
  </entity>
</doctrine-mapping>
