# The library's declarations. They are read once, and kept as lists of columns, since taking rows
# of a data frame outlasts a small estimate.

rows_of <- function(table, rows) lapply(table, `[`, rows)

# Returns a function that gives what `read` does, and calls it only once for each name.
remembered <- function(read) {
  known <- new.env()
  function(name) {
    if (is.null(known[[name]])) known[[name]] <- list(read(name))
    known[[name]][[1]]
  }
}

# Returns the estimator's row of the library's table, with its parameters by role.
declaration_of <- remembered(function(name) {
  table <- .Call(call_estimators)$columns
  parameters <- .Call(call_parameters, name)$columns
  c(rows_of(table, match(name, table$name)), list(
    options = rows_of(parameters, parameters$role == "option"),
    reading = rows_of(parameters, parameters$role == "reading"),
    inputs = rows_of(parameters, parameters$role %in% c("required", "optional"))
  ))
})

# Returns the declaration of the model whose terms name this method, or NULL for associations.
model_of_method <- remembered(function(method) {
  table <- .Call(call_estimators)$columns
  has_method <- vapply(strsplit(table$methods, ","), function(methods) method %in% methods, NA)
  if (any(has_method)) declaration_of(table$name[has_method])
})
