# Servers for the integration tests. `npm test` needs neither; see docs/architecture.md.
services:
  postgres:
    image: postgres:17
    environment:
      POSTGRES_PASSWORD: postgres
    ports:
      - 127.0.0.1:5432:5432
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=postgres]
      interval: 2s
      retries: 30

  mysql:
    image: mysql:8.4
    environment:
      MYSQL_ROOT_PASSWORD: mysql
    ports:
      - 127.0.0.1:3306:3306
    healthcheck:
      test: [CMD, mysqladmin, ping, --host=127.0.0.1, --password=mysql]
      interval: 2s
      retries: 60
