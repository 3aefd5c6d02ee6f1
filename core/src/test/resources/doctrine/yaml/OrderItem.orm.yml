Shop\Entity\OrderItem:
  type: entity
  id:
    order: { associationKey: true }
    line: { type: smallint }
  fields:
    price: { type: decimal, scale: 2 }
  manyToOne:
    order:
      targetEntity: Order
      inversedBy: items
      joinColumns:
        order_id: { referencedColumnName: orderId, onDelete: cascade }
    product:
      targetEntity: Sellable
      joinColumn: { referencedColumnName: sku, onDelete: SET NULL }
