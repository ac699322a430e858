name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: write

jobs:
  windows:
    runs-on: windows-latest
    defaults:
      run:
        shell: bash
    env:
      PYTHON: "3.11.9"
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ env.PYTHON }}
      - name: Test
        run: |
          python -m pip install -c constraints.txt ".[dev]"
          python -m pytest -q -m "not browser"
      - name: Build the download
        run: |
          curl --fail --location --output embeddable.zip \
            "https://www.python.org/ftp/python/$PYTHON/python-$PYTHON-embed-amd64.zip"
          python windows/build.py embeddable.zip
      - name: Try it
        run: python windows/try_download.py dist/proctorlab-*-windows.zip
      - name: Draft the release
        env:
          GH_TOKEN: ${{ github.token }}
        run: gh release create "$GITHUB_REF_NAME" dist/*.zip --draft --generate-notes
