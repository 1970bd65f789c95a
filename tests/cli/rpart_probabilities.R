# Adds to each CSV file named the column p: rpart's probability of the second event.
for (path in commandArgs(trailingOnly = TRUE)) {
  cohort <- read.csv(path)
  first <- cohort$e1 == 1
  tree <- rpart::rpart(factor(e2) ~ t1 + t2, cohort[first, ], method = "class", xval = 0)
  cohort$p <- NA
  cohort$p[first] <- predict(tree)[, "1"]
  write.csv(cohort, path, row.names = FALSE)
}
