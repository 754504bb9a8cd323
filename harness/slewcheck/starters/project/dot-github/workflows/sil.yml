# Gates each commit on the requirements, and publishes the report whether the gate is green or red.
name: SIL
on: [push, pull_request]
permissions:
  contents: read

jobs:
  verify:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - name: Restore the report's history and its renderer
        uses: actions/cache/restore@v5
        with:
          path: |
            reports/allure-history.jsonl
            reports/margin-history.json
            ~/.cache/slewcheck/allure
          key: slewcheck-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: slewcheck-
      - run: pip install tox
      - run: tox -e sil
      - name: Keep them, also after a red gate
        if: always()
        uses: actions/cache/save@v5
        with:
          path: |
            reports/allure-history.jsonl
            reports/margin-history.json
            ~/.cache/slewcheck/allure
          key: slewcheck-${{ github.run_id }}-${{ github.run_attempt }}
      - name: Show the matrix on the run's page
        if: always() && hashFiles('reports/matrix.md')
        run: cat reports/matrix.md >> "$GITHUB_STEP_SUMMARY"
      - name: Publish the report
        if: always()
        uses: actions/upload-artifact@v7
        with:
          name: sil-report
          path: |
            reports/
            !reports/allure-results
