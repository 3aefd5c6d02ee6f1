Shop\Entity\Profile:
  type: entity
  readOnly: true
  fields:
    id:
      id: true
      type: bigint
      generator: { strategy: IDENTITY }
      options: { unsigned: true }
    story: { type: text, length: 1000 }
    photo: { type: blob, nullable: true }
