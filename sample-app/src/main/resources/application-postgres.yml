spring:
  datasource:
    url: jdbc:postgresql://localhost/tracker
    username: postgres

precept:
  schema:
    mode: update

tracker:
  key: ${TRACKER_KEY:}
