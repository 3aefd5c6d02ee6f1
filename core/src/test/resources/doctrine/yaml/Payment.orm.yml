Shop\Entity\Payment:
  type: entity
  inheritanceType: SINGLE_TABLE
  discriminatorColumn: { name: payKind, type: smallint }
  discriminatorMap:
    1: CardPayment
  oneToOne:
    order:
      targetEntity: Order
      joinColumn: { referencedColumnName: orderId }
