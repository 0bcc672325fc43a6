// A batch as a file for a general ledger's import. Each layout throws BadInput if it cannot hold
// it.
#pragma once

#include <string>

#include "projections/exports/gl_batch.h"

namespace accrete {

// As in accrete.v1.GlLayout.
struct GlSettings {
  std::string ledger;
  std::string source;
  std::string category;
  std::string journal_name;
  std::string date_format;
};

std::string AsPlainCsv(const GlBatch& batch, const GlSettings& settings);
std::string AsOracleImport(const GlBatch& batch, const GlSettings& settings);
std::string AsDynamicsImport(const GlBatch& batch, const GlSettings& settings);
std::string AsNetSuiteImport(const GlBatch& batch, const GlSettings& settings);

}  // namespace accrete
