Shop\Entity\Product:
  type: entity
  inheritanceType: joined
  id:
    sku: { length: 8 }
  fields:
    title: ~
  manyToMany:
    shelves:
      targetEntity: Shelf
      inversedBy: products
      joinTable:
        name: productShelves
        joinColumns:
          productSku: { referencedColumnName: sku }
