# On a busy machine a progress bar appears, and tests that count messages would count it too.
withr::local_options(cli.progress_show_after = Inf, .local_envir = teardown_env())
