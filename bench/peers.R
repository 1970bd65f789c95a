# Usage: Rscript peers.R PEER FOLDER, where FOLDER holds a case's columns as raw doubles.
# Prints the seconds that the peer took, and its answer.
arguments <- commandArgs(trailingOnly = TRUE)
paths <- list.files(arguments[2], full.names = TRUE)
columns <- lapply(paths, function(path) readBin(path, "double", file.size(path) / 8))
cohort <- as.data.frame(setNames(columns, basename(paths)))

peers <- list(
  concordance = function() {
    fit <- survival::concordance(survival::Surv(y, y_event) ~ x, cohort, timefix = FALSE)
    2 * fit$concordance - 1
  }
)

invisible(loadNamespace("survival"))
seconds <- system.time(answer <- peers[[arguments[1]]]())[["elapsed"]]
cat(seconds, format(answer, digits = 17), "\n")
