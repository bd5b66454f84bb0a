name: book

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

# The runners are pinned, since a newer image may rename what .ci/packages installs.
jobs:
  check:
    runs-on: ubuntu-24.04
    strategy:
      fail-fast: false
      matrix:
        include:
          - { python: "3.11", targets: test sweep released wheel lowest }
          - { python: "3.12", targets: test }
          - { python: "3.13", targets: test colab }
          - { python: "3.14", targets: test }
    env:
      REQUIRE_BROWSER: "1"
      REQUIRE_PROGRAMS: "1"
      CHROMIUM: /usr/bin/google-chrome
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0  # the tests read the releases from the history
      - uses: actions/setup-python@v7
        with:
          python-version: ${{ matrix.python }}
          cache: pip
          cache-dependency-path: requirements/*.txt
      - run: bash .ci/packages
      - run: python tasks.py book ${{ matrix.targets }}

  # The README's two commands, with nothing installed but Python. Tests that need more skip.
  elsewhere:
    runs-on: ${{ matrix.system }}
    strategy:
      fail-fast: false
      matrix:
        system: [windows-2025, macos-26]
        python: ["3.11", "3.14"]
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0
      - uses: actions/setup-python@v7
        with:
          python-version: ${{ matrix.python }}
      - run: python tasks.py book
      - run: python tasks.py test

  # The site that is published. It alone knows its addresses, so the tests see a book with none.
  site:
    if: github.event_name == 'push'
    runs-on: ubuntu-24.04
    permissions:
      contents: read
      pages: read
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: requirements/*.txt
      - id: pages
        uses: actions/configure-pages@v6
      - run: python tasks.py book
        env:
          HALIEUTICS_REPOSITORY: ${{ github.server_url }}/${{ github.repository }}
          HALIEUTICS_SITE: ${{ steps.pages.outputs.base_url }}
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html

  deploy:
    needs: [check, elsewhere, site]
    runs-on: ubuntu-24.04
    concurrency: pages
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.pages.outputs.page_url }}
    steps:
      - id: pages
        uses: actions/deploy-pages@v5
