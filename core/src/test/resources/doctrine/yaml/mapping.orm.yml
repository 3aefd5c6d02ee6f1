# The global file, which holds any classes.
Shop\Entity\Stamped:
  type: mappedSuperclass
  id:
    id: { type: integer, generator: { strategy: auto } }
  fields:
    createdAt: { type: datetime }
  lifecycleCallbacks:
    prePersist: [ stamp ]

Shop\Entity\Address:
  type: embeddable
  fields:
    zipCode: { type: string(5), nullable: true, options: { fixed: true } }
  embedded:
    point: { class: Point, columnPrefix: false }

Shop\Entity\Point:
  type: embeddable
  fields:
    latitude: { type: float, column: lat, nullable: true }

Shop\Entity\Book:
  type: entity
  fields:
    pageCount: { type: integer }

Shop\Entity\Ebook:
  type: entity
  fields:
    fileFormat: { length: 4 }

Shop\Entity\CardPayment:
  type: entity
  fields:
    lastDigits: { length: 4 }
