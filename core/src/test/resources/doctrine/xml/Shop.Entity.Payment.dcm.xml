<?xml version="1.0" encoding="UTF-8"?>
<doctrine-mapping xmlns="http://doctrine-project.org/schemas/orm/doctrine-mapping">
  <entity name="Shop\Entity\Payment" inheritance-type="SINGLE_TABLE">
    <discriminator-column name="payKind" type="smallint"/>
    <discriminator-map>
      <discriminator-mapping value="1" class="CardPayment"/>
    </discriminator-map>
    <one-to-one field="order" target-entity="Order">
      <join-column referenced-column-name="orderId"/>
    </one-to-one>
  </entity>
</doctrine-mapping>
