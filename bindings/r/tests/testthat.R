testthat::test_check("censtau")
