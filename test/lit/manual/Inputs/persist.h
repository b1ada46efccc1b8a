#include <memoize/store.h>
#include <stdbool.h>
#include <stddef.h>
#define GSL_VERSION "2.7"
double gsl_sf_gamma(double x);
extern __typeof__(*((memoize_store_driver*)0)->open) my_open;
extern __typeof__(*((memoize_store_driver*)0)->close) my_close;
extern __typeof__(*((memoize_store_driver*)0)->get) my_get;
extern __typeof__(*((memoize_store_driver*)0)->put) my_put;
