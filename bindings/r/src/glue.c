#include "glue.h"

#include <string.h>

void check(censtau_status status) { check_cancelled(status, R_NilValue); }

void check_cancelled(censtau_status status, SEXP cause) {
  if (status == CENSTAU_OK) return;
  SEXP call = PROTECT(Rf_lang4(Rf_install("fail"), R_NilValue, R_NilValue, R_NilValue));
  SETCADR(call, Rf_ScalarString(Rf_mkCharCE(censtau_error_message(), CE_UTF8)));
  SETCADDR(call,
           Rf_ScalarReal(censtau_error_row() < 0 ? NA_REAL : (double)censtau_error_row() + 1));
  SETCADDDR(call, cause);
  SEXP package = PROTECT(Rf_mkString("censtau"));
  Rf_eval(call, R_FindNamespace(package));
  UNPROTECT(2);
}

SEXP element(SEXP list, const char* name) {
  SEXP names = Rf_getAttrib(list, R_NamesSymbol);
  for (R_xlen_t i = 0; i < Rf_xlength(names); ++i) {
    if (strcmp(CHAR(STRING_ELT(names, i)), name) == 0) return VECTOR_ELT(list, i);
  }
  return R_NilValue;
}

const char* text_of(SEXP string) { return Rf_translateCharUTF8(Rf_asChar(string)); }

const char** texts_of(SEXP strings) {
  const char** texts = (const char**)R_alloc(Rf_xlength(strings), sizeof(const char*));
  for (R_xlen_t i = 0; i < Rf_xlength(strings); ++i)
    texts[i] = Rf_translateCharUTF8(STRING_ELT(strings, i));
  return texts;
}

void release_now(SEXP owner) {
  void (*release)(void*) = NULL;
  memcpy(&release, RAW(R_ExternalPtrTag(owner)), sizeof release);
  release(R_ExternalPtrAddr(owner));
  R_ClearExternalPtr(owner);
}

SEXP new_owner(void* handle, void (*release)(void*)) {
  SEXP tag = PROTECT(Rf_allocVector(RAWSXP, sizeof release));
  memcpy(RAW(tag), &release, sizeof release);
  SEXP owner = PROTECT(R_MakeExternalPtr(handle, tag, R_NilValue));
  R_RegisterCFinalizer(owner, release_now);
  UNPROTECT(2);
  return owner;
}
