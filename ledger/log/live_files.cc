#include "ledger/log/live_files.h"

#include <algorithm>
#include <memory>
#include <vector>

#include "ledger/log/store_files.h"

namespace accrete {
namespace {

// RocksDB counts the calls that keep files, but before version 9 only if it is asked to.
template <typename Database>
void AllowDeletions(Database* db) {
  if constexpr (requires { db->EnableFileDeletions(false); }) {
    db->EnableFileDeletions(false).PermitUncheckedError();
  } else {
    db->EnableFileDeletions().PermitUncheckedError();
  }
}

void CopyLiveFile(rocksdb::Env& env, const rocksdb::LiveFileStorageInfo& file,
                  const Store::FileVisitor& visit) {
  const std::string name = "db/" + file.relative_filename;
  if (!file.replacement_contents.empty() || file.size == 0)
    return visit(name, file.replacement_contents);
  const std::string path = file.directory + "/" + file.relative_filename;
  std::unique_ptr<rocksdb::SequentialFile> source;
  Check(env.NewSequentialFile(path, &source, {}), "read " + path);
  std::string buffer(size_t{1} << 20U, '\0');
  // A manifest or a write-ahead log may have grown since.
  for (uint64_t left = file.size; left > 0;) {
    rocksdb::Slice piece;
    Check(source->Read(std::min<uint64_t>(left, buffer.size()), &piece, buffer.data()),
          "read " + path);
    if (piece.empty()) Check(rocksdb::Status::Corruption("it is cut short"), "read " + path);
    visit(name, piece.ToStringView());
    left -= piece.size();
  }
}

}  // namespace

void CopyLiveFiles(rocksdb::DB& db, const Store::FileVisitor& visit) {
  Check(db.DisableFileDeletions(), "keep the store's files");
  const std::unique_ptr<rocksdb::DB, void (*)(rocksdb::DB*)> kept(&db, AllowDeletions<rocksdb::DB>);
  const uint64_t sequence = db.GetLatestSequenceNumber();
  rocksdb::LiveFilesStorageInfoOptions options;
  // The write-ahead log comes along, so the writer need not wait for a flush.
  options.wal_size_for_flush = UINT64_MAX;
  std::vector<rocksdb::LiveFileStorageInfo> files;
  Check(db.GetLiveFilesStorageInfo(options, &files), "list the store's files");
  for (const rocksdb::LiveFileStorageInfo& file : files) CopyLiveFile(*db.GetEnv(), file, visit);
  StoreFiles::Copy(sequence, visit);
}

}  // namespace accrete
