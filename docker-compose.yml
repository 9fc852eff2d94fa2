# Servers for the integration tests. `npm test` needs none of them; see CONTRIBUTING.md.
services:
  postgres:
    image: postgres:17
    environment:
      POSTGRES_PASSWORD: postgres
      # The same locale as the embedded Postgres.
      POSTGRES_INITDB_ARGS: --no-locale --encoding=UTF8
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

  mariadb:
    image: mariadb:10.11
    environment:
      MARIADB_ROOT_PASSWORD: mariadb
    ports:
      - 127.0.0.1:3307:3306
    healthcheck:
      test: [CMD, healthcheck.sh, --connect, --innodb_initialized]
      interval: 2s
      retries: 60
