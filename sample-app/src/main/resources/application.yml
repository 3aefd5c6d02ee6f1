precept:
  naming:
    table-prefix: tracker_
  target-entities:
    "[dev.precept.comments.Commentable]": dev.precept.tracker.domain.Bug
    "[dev.precept.comments.Commenter]": dev.precept.tracker.domain.User

comments:
  enabled: true

# The embedded database lasts as long as the process, and so does its key.
tracker:
  key: ${random.value}${random.value}

# There is no login, so nothing but this machine may connect.
server:
  address: 127.0.0.1
  servlet:
    session:
      tracking-modes: cookie
      cookie:
        same-site: strict

spring:
  application:
    name: tracker
  data:
    web:
      pageable:
        one-indexed-parameters: true
        max-page-size: 100

management:
  endpoints:
    web:
      exposure:
        include: metrics, precept
