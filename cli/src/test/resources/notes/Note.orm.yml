App\Entity\Note:
  type: entity
  id:
    id: { type: counter }
  fields:
    mainTitle: { type: title }
