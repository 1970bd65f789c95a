genes <- function() {
  set.seed(1)
  values <- round(matrix(stats::rnorm(30 * 40), 30), 1)
  values[sample(length(values), 40)] <- NA
  colnames(values) <- paste0("g", 1:40)
  values
}
plain <- function(square) structure(square, class = NULL, details = NULL, warnings = NULL)

test_that("a matrix or a data frame gives what cor() does", {
  values <- genes()
  expected <- stats::cor(values, method = "kendall", use = "pairwise.complete.obs")
  expect_warning(square <- cens_corr(values), class = "censtau_subjects_omitted")
  expect_equal(plain(square), expected)
  expect_true(is.matrix(square))
  expect_output(print(square), "Kendall's tau-b")
  expect_equal(plain(suppressWarnings(cens_corr(as.data.frame(values)))), expected)
})

test_that("patterns, against, groups and q-values", {
  table <- data.frame(genes(), arm = c("a", "b"))
  found <- suppressWarnings(cens_corr(c("*", "!g1*"), table, against = "g2*", by = arm, fdr = "by"))
  own <- found$b
  expect_named(own, c("estimate", "p_value", "q_value"))
  expect_equal(dim(own$estimate), c(18, 11))
  in_b <- table[table$arm == "b", ]
  expected <- stats::cor(in_b$g3, in_b$g21, method = "kendall", use = "complete.obs")
  expect_equal(own$estimate["g3", "g21"], expected)
  expect_equal(c(own$q_value), stats::p.adjust(own$p_value, "BY"))
  times <- c("*", "!g1*")
  long <- suppressWarnings(cens_matrix(times, table, against = "g2*", by = arm, fdr = "by"))
  expect_equal(as.data.frame(long)$q_value[long$group == "b"], c(t(own$q_value)))
})

test_that("an undefined cell is NA, with a reason", {
  values <- cbind(a = 1:5, b = 1, c = c(2, 1, 3, 4, 5))
  expect_warning(square <- cens_corr(values), "same for every subject")
  expect_identical(square["a", ], c(a = 1, b = NA, c = 0.8))
})
