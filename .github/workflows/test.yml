name: Test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

env:
  # Run the full number of random cases.
  SCALE: 1

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 25
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: 20
          cache: npm
      - run: npm ci && npm test
      - run: npm install --prefix "$RUNNER_TEMP/driver" better-sqlite3@12
      - run: NODE_PATH="$RUNNER_TEMP/driver/node_modules" npm run test:better-sqlite3

  integration:
    name: integration (${{ matrix.service }})
    runs-on: ubuntu-latest
    timeout-minutes: 25
    strategy:
      fail-fast: false
      matrix:
        include:
          - service: postgres
            script: test:postgres
            database-url: postgres://postgres:postgres@127.0.0.1:5432/postgres
          - service: mysql
            script: test:mysql
            mysql-url: mysql://root:mysql@127.0.0.1:3306
          - service: mariadb
            script: test:mysql
            mysql-url: mysql://root:mariadb@127.0.0.1:3307
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: 20
          cache: npm
      - run: npm ci
      - run: docker compose up --wait ${{ matrix.service }}
      - run: npm run ${{ matrix.script }}
        env:
          DATABASE_URL: ${{ matrix.database-url }}
          MYSQL_URL: ${{ matrix.mysql-url }}
      - if: failure()
        run: docker compose logs
