library(survival)
trial <- pbc[1:150, c("time", "status", "age", "bili", "chol", "edema", "sex")]
trial$died <- trial$status == 2
trial$stage <- factor(trial$edema, labels = c("none", "some", "much"))
numbers <- function(fit) unname(c(fit$n, fit$estimate, fit$se))
quietly <- function(call) suppressWarnings(call, classes = "censtau_warning")
aft <- function(formula, data = trial) quietly(cens_aft(formula, data, seed = 1))

test_that("subset and na.action are those of survreg", {
  formula <- Surv(time, died) ~ age + chol
  ours <- quietly(cens_aft(formula, trial, subset = bili > 1, seed = 1))
  theirs <- survreg(formula, trial, subset = bili > 1)
  expect_equal(nobs(ours), nobs(theirs))
  expect_equal(c(na.action(ours)), as.integer(names(na.action(theirs))))
  expect_identical(numbers(ours), numbers(aft(formula, na.omit(trial[trial$bili > 1, ]))))
  expect_true("subjects_omitted" %in% names(ours$warnings[[1]]))
  expect_error(cens_aft(formula, trial, na.action = na.fail), "row 14.*'chol'")
  expect_identical(
    numbers(quietly(cens_tau(age, bili, trial, subset = c(1:40, 1:5)))),
    numbers(quietly(cens_tau(age, bili, trial[c(1:40, 1:5), ])))
  )
})

test_that("the user's contrasts are kept", {
  formula <- Surv(time, died) ~ age + stage
  by_hand <- aft(Surv(time, died) ~ age + contr.sum(3)[stage, ])
  given <- quietly(cens_aft(formula, trial, contrasts = list(stage = "contr.sum"), seed = 1))
  contrasts(trial$stage) <- contr.sum(3)
  expect_identical(numbers(given), numbers(by_hand))
  expect_identical(numbers(aft(formula, trial)), numbers(by_hand))
  expect_identical(names(coef(given)), names(coef(survreg(formula, trial)))[-1])
})

test_that("labels from read.csv need not be ASCII", {
  file <- tempfile()
  towns <- c("Malm\u00f6", "Z\u00fcrich")
  writeLines(c("x,y,town", paste(1:12, 1:12 %% 5, towns, sep = ",")), file, useBytes = TRUE)
  read <- read.csv(file)
  expect_identical(quietly(cens_tau(x, y, read, by = town))$group, towns)
  expect_match(names(coef(aft(x ~ town, read))), towns[2])
})

test_that("haven's labels and declared missing values hold", {
  skip_if_not_installed("haven")
  coded <- trial
  coded$chol <- haven::labelled_spss(replace(trial$chol, is.na(trial$chol), 9), na_values = 9)
  coded$sex <- haven::labelled(as.double(trial$sex), c(men = 1, women = 2))
  for (formula in c(Surv(time, died) ~ log(chol), Surv(time, died) ~ chol)) {
    expect_identical(numbers(aft(formula, coded)), numbers(aft(formula)))
  }
  fit <- quietly(cens_tau(age, chol, coded, by = sex))
  expect_identical(numbers(fit), numbers(quietly(cens_tau(age, chol, trial, by = sex))))
  expect_identical(fit$group, c("men", "women"))
})

test_that("integer64 is read by its value", {
  skip_if_not_installed("bit64")
  wide <- trial
  wide$time <- bit64::as.integer64(trial$time)
  wide$site <- bit64::as.integer64("9007199254740992") + 1:150 %% 30L
  trial$site <- 1:150 %% 30
  formula <- Surv(time, died) ~ age + cluster(site)
  expect_identical(numbers(aft(formula, wide)), numbers(aft(formula, trial)))
  expect_identical(numbers(cens_tau(time, age, wide)), numbers(cens_tau(time, age, trial)))
})

test_that("a row that survival calls missing is left out", {
  times <- list(
    Surv(1:8, c(1, NA, 1, 0, 1, 1, 0, 1)),
    Surv(1:8, c(1, NA, 1, 0, 1, 1, 0, 1), type = "left"),
    Surv(1:8, c(2, NA, 4:9), rep(3, 8), type = "interval")
  )
  for (time in times) expect_equal(quietly(cens_tau(time, 1:8, method = "oakes"))$n, 7)
})

test_that("terms that would be misread are refused", {
  expect_error(aft(Surv(time, died) ~ age + frailty.gamma(sex)), "frailty.gamma")
  expect_error(aft(Surv(time, died) ~ age * cluster(sex)), "interaction")
  expect_error(aft(Surv(time, died) ~ factor(seq_along(age))), "150 levels")
})

test_that("a time limit is an error that can be caught", {
  caught <- tryCatch(
    {
      setTimeLimit(elapsed = 0.3, transient = TRUE)
      cens_study(2000, censored = 0.3, runs = 1e5)
    },
    error = conditionMessage
  )
  setTimeLimit()
  expect_match(caught, "time limit")
})

test_that("tidy and glance give broom's columns", {
  skip_if_not_installed("generics")
  fit <- aft(Surv(time, died) ~ age + chol)
  tidied <- generics::tidy(fit, conf.int = TRUE)
  expect_named(
    tidied, c("term", "estimate", "std.error", "statistic", "p.value", "conf.low", "conf.high")
  )
  expect_equal(tidied$estimate, unname(coef(fit)))
  expect_equal(generics::glance(fit)$nobs, sum(!is.na(trial$chol)))
  expect_equal(generics::tidy(cens_tau(age, bili, trial))$term, "age x bili")
})

test_that("tidy keeps groups apart for pooling, and exponentiates no tau", {
  skip_if_not_installed("generics")
  tidied <- generics::tidy(cens_tau(age, bili, trial, by = sex))
  expect_equal(tidied$component, tidied$group)
  fit <- quietly(cens_copula(time, bili, trial, covariates = ~age, family = "gaussian"))
  expect_equal(
    generics::tidy(fit, exponentiate = TRUE)$estimate, c(fit$estimate[1], exp(fit$estimate[-1]))
  )
})
