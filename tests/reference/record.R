# Records what R computes for the tests' data sets. From the project's root: Rscript tests/reference/record.R
library(multcomp)

files <- c(etch = "examples/etch.csv", skewed = "tests/data/skewed.csv", uneven_18 = "tests/data/uneven_18.csv",
           scores_3x12 = "tests/data/scores_3x12.csv")
test <- function(result) unname(c(result$statistic, result$p.value))
f_test <- function(table) c(table[["F value"]][1], table[["Pr(>F)"]][1])

record <- function(file) {
  data <- read.csv(file)
  y <- data[[2]]
  g <- factor(data[[1]])
  fit <- lm(y ~ g)
  worst <- car::outlierTest(fit, n.max = 1)
  profile <- MASS::boxcox(lm(y ~ g, y = TRUE), lambda = seq(-6, 6, 0.001), plotit = FALSE)
  inside <- profile$x[profile$y > max(profile$y) - qchisq(0.95, 1) / 2]
  tukey <- TukeyHSD(aov(fit), conf.level = 0.9)$g
  set.seed(1)
  dunnett <- summary(glht(fit, mcp(g = "Dunnett")), test = adjusted(abseps = 1e-5, maxpts = 1e6))
  list(
    "brown-forsythe" = f_test(car::leveneTest(y, g)),
    levene = f_test(car::leveneTest(y, g, center = mean)),
    bartlett = test(bartlett.test(y, g)),
    shapiro = test(shapiro.test(resid(fit))),
    lilliefors = test(nortest::lillie.test(resid(fit))),
    shapiro_francia = test(nortest::sf.test(resid(fit))),
    durbin_watson = test(lmtest::dwtest(fit, exact = TRUE, iterations = 200)),
    outlier = unname(c(abs(worst$rstudent), worst$p, min(worst$bonf.p, 1))),
    welch = test(oneway.test(y ~ g)),
    weighted = f_test(anova(lm(y ~ g, weights = 1 / ave(y, g, FUN = var)))),
    rank = f_test(anova(lm(rank(y) ~ g))),
    kruskal = test(kruskal.test(y, g)),
    boxcox = c(profile$x[which.max(profile$y)], range(inside)),
    tukey_low = unname(tukey[, "lwr"]),
    tukey_pvalue = unname(tukey[, "p adj"]),
    dunnett_pvalue = as.numeric(dunnett$test$pvalues),
    studentized = unname(rstandard(fit)),
    rstudent = unname(rstudent(fit)),
    deleted = unname(rstandard(fit, type = "predictive"))
  )
}

values <- c(list(source = paste("tests/reference/record.R under", R.version.string)), lapply(files, record))
writeLines(jsonlite::toJSON(values, digits = 12, pretty = TRUE), "tests/reference/r_values.json")
