Shop\Entity\Customer:
  type: entity
  repositoryClass: Shop\Repository\Customers
  namedQueries:
    byName: "SELECT c FROM __CLASS__ c WHERE c.fullName = :name"
  fields:
    fullName:
      length: 40
      unique: true
      options: { comment: As in the passport }
    status: { nullable: true, length: 10, options: { default: NEW } }
    roles: { type: array }
    tags: &optional
      type: simple_array
      nullable: true
    settings: { <<: *optional, type: json }
    token: { <<: *optional, type: guid }
    revision: { type: integer, version: true }
  embedded:
    homeAddress: { class: Address }
  oneToOne:
    profile: { targetEntity: Profile, fetch: EAGER, cascade: [persist, remove] }
  oneToMany:
    orders:
      targetEntity: Order
      mappedBy: customer
      indexBy: number
      fetch: EXTRA_LAZY
      orderBy: { number: DESC }
  manyToMany:
    friends: { targetEntity: Customer }
  entityListeners:
    Shop\Entity\Audit: ~
