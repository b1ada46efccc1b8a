#pragma once

/// The mean price of a call over 10,000 volatilities up to `volatility`.
double mean_call(double spot, double strike, double volatility);
