#pragma once

unsigned long step(unsigned long n);
