template:
  bootstrap: 5
  includes:
    # Pandoc gives a long table's columns equal widths, whatever they hold.
    in_header: "<style>col { width: auto !important; }</style>"

navbar:
  structure:
    left: [intro, reference, articles, benchmarks, news]
  components:
    benchmarks:
      text: Benchmarks
      href: benchmarks.html

reference:
  - title: Choose K
    contents: [acdc_select, RunACDC, update.acdc, acdcselect-package]
  - title: Read and use the result
    contents: [print.acdc, autoplot.acdc, predict.acdc, tidy.acdc, fitted.acdc, acdc_explain, acdc_abundance, acdc_match, acdc_report]
  - title: How it works
    contents: [acdc_rule, acdc_tree, acdc_samples, acdc_new_rows, acdc_exposures, acdc_input, acdc_paper]
  - title: Pick a model
    contents: [model_gaussian, model_partitions, model_regression, model_nmf, model_factor, model_custom, model_graph]
  - title: Pick a discrepancy
    contents: [discrepancy_kl, discrepancy_sinkhorn, discrepancy_mmd, acdc_kl]
  - title: Check the choice
    contents: [acdc_stability, acdc_compare, acdc_calibrate]
  - title: Run many data sets
    contents: [acdc_batch]
  - title: Simulate and score
    contents: [simulate_skew_normal, simulate_signatures, metrics]

articles:
  - title: Guides
    navbar: ~
    contents: [acdcselect, how-it-works, studies, flow-cytometry, cytof, tabula-muris, factors, extending]
