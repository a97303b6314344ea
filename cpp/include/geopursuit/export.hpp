#pragma once

/// Marks what the shared library exports. Everything else in it is hidden, NLopt and Eigen too.
#define GEOPURSUIT_API [[gnu::visibility("default")]]
