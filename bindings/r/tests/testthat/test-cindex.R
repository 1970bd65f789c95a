skip_if_not_installed("survival")
library(survival)

liver <- transform(pbc[1:312, ], dead = status == 2, w = 1 + id %% 3, site = id %% 40)

expect_survivals <- function(ours, theirs) {
  expect_equal(unname(coef(ours)), unname(coef(theirs)))
  expect_equal(c(vcov(ours)), c(vcov(theirs)))
}

test_that("a formula gives survival's index and covariance", {
  # A Cox model of one covariate that raises the hazard orders the subjects as that does.
  theirs <- concordance(
    coxph(Surv(time, dead) ~ bili, liver), coxph(Surv(time, dead) ~ age, liver),
    coxph(Surv(time, dead) ~ edema, liver)
  )
  expect_survivals(cens_cindex(Surv(time, dead) ~ bili + age + edema, liver), theirs)
  model <- Surv(time, dead) ~ bili + strata(edema) + cluster(site)
  expect_survivals(
    cens_cindex(model, liver, weights = w, weighting = "uno", horizon = 3000),
    concordance(model, liver, weights = w, timewt = "n/G2", ymax = 3000, reverse = TRUE)
  )
  model <- Surv(start, stop, event) ~ age + cluster(id)
  expect_survivals(quietly(cens_cindex(model, heart)), concordance(model, heart, reverse = TRUE))
})

test_that("a fit is judged on its own data or on new data, in its own direction", {
  cox <- coxph(Surv(time, dead) ~ log(bili) + poly(age, 2) + strata(sex), liver)
  weibull <- survreg(Surv(time, dead) ~ log(bili) + albumin, liver)
  for (fit in list(cox, weibull)) {
    expect_survivals(cens_cindex(fit), concordance(fit))
    expect_survivals(cens_cindex(fit, liver[1:150, ]), concordance(fit, newdata = liver[1:150, ]))
  }
  ranks <- cens_aft(Surv(time, dead) ~ scale(bili) + sex, liver)
  liver$predicted <- c(cbind(scale(liver$bili), liver$sex == "f") %*% coef(ranks))
  model <- Surv(time, dead) ~ predicted
  expect_survivals(cens_cindex(ranks), concordance(model, liver))
  expect_survivals(cens_cindex(ranks, liver[1:150, ]), concordance(model, liver[1:150, ]))
})

test_that("a fit is not paired with data that has changed since", {
  fold <- liver
  plain <- coxph(Surv(time, dead) ~ age, fold, weights = w)
  weibull <- survreg(Surv(time, dead) ~ age, fold, weights = w)
  stratified <- coxph(Surv(time, dead) ~ age + strata(sex), fold)
  theirs <- concordance(plain)
  fold <- fold[order(fold$age), ]
  expect_survivals(cens_cindex(plain), theirs)
  expect_survivals(cens_cindex(weibull), theirs)
  expect_error(cens_cindex(stratified), "has changed")
  fold$plain <- 1
  expect_equal(cens_cindex(plain, fold)$n, 312)
})

test_that("fits are contrasted, but only on the same subjects", {
  small <- coxph(Surv(time, dead) ~ age, liver)
  large <- coxph(Surv(time, dead) ~ age + log(bili), liver)
  both <- concordance(small, large)
  contrast <- cens_contrasts(cens_cindex(list(small, large)))
  expect_equal(c(contrast$a, contrast$b), c("small", "large"))
  expect_equal(contrast$se^2, c(c(1, -1) %*% vcov(both) %*% c(1, -1)))
  fewer <- coxph(Surv(time, dead) ~ chol, liver)
  expect_error(cens_cindex(list(small, fewer)), "same subjects")
})

test_that("scores may be a matrix or patterns, and causes a factor", {
  named <- cens_cindex("time:status=2:competing", liver, scores = c("b*", "age"))
  expect_equal(named$x, c("bili", "age"))
  liver$cause <- factor(liver$status, c(0, 2, 1))
  given <- cens_cindex(Surv(time, cause), liver, scores = cbind(bili, age))
  expect_equal(coef(given), coef(named))
  expect_match(given$estimand[1], "time: 2")
  expect_error(cens_cindex(Surv(time, dead) ~ factor(stage), liver), "ordered")
})
