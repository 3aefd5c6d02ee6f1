Shop\Entity\Shelf:
  type: entity
  changeTrackingPolicy: DEFERRED_EXPLICIT
  manyToMany:
    products: { targetEntity: Product, mappedBy: shelves }
  attributeOverride:
    createdAt: { column: builtAt, nullable: true }
