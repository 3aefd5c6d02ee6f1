Shop\Entity\Order:
  type: entity
  table: '`Orders`'
  indexes:
    orders_by_day: { fields: [placedOn, customer] }
  uniqueConstraints:
    - columns: number
  id:
    id:
      type: integer
      column: orderId
      generator: { strategy: AUTO }
      sequenceGenerator: { sequenceName: order_numbers, allocationSize: 10, initialValue: 100 }
  fields:
    number: { length: 12 }
    total: { type: decimal, precision: 8, scale: 2, options: { default: 0 } }
    paid: { type: boolean, options: { default: false } }
    placedOn: { type: date }
    shippedAt: { type: datetime_immutable, nullable: true }
    cutOff: { type: time, nullable: true }
    grace: { type: dateinterval, nullable: true }
  manyToOne:
    customer:
      targetEntity: Customer
      inversedBy: orders
      joinColumn: { name: buyerId, nullable: false, onDelete: RESTRICT }
  oneToMany:
    items:
      targetEntity: OrderItem
      mappedBy: order
      orphanRemoval: true
      cascade: [all]
      orderBy: { line: ASC }
  lifecycleCallbacks:
    preFlush: [sum]
