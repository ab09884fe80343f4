#include "core/audio_in.h"

#include <fcntl.h>
#include <pthread.h>
#include <sndfile.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/kernels.h"
#include "core/sndfile_lock.h"

struct ps_audio_file {
    int descriptor;
    sf_count_t size, offset;
    size_t next_frame;
    SNDFILE *sound;
};

static sf_count_t file_size(void *user) {
    return ((struct ps_audio_file *)user)->size;
}

static sf_count_t file_tell(void *user) {
    return ((struct ps_audio_file *)user)->offset;
}

static sf_count_t file_seek(sf_count_t offset, int whence, void *user) {
    struct ps_audio_file *file = user;
    const sf_count_t base = whence == SEEK_CUR ? file->offset : whence == SEEK_END ? file->size : 0;
    if (__builtin_add_overflow(base, offset, &offset) || offset < 0)
        return -1;
    return file->offset = offset;
}

static sf_count_t file_read(void *bytes, sf_count_t count, void *user) {
    struct ps_audio_file *file = user;
    const ssize_t length = pread(file->descriptor, bytes, (size_t)count, file->offset);
    if (length <= 0)
        return 0;
    /* BW64 is RF64 under a name that libsndfile does not know. */
    if (file->offset == 0 && length >= 4 && memcmp(bytes, "BW64", 4) == 0)
        memcpy(bytes, (const char[]){'R', 'F'}, 2);
    file->offset += length;
    return length;
}

static void close_file(void *resource) {
    struct ps_audio_file *file = resource;
    if (file->sound)
        sf_close(file->sound);
    close(file->descriptor);
}

static uint64_t read_integer(const unsigned char *bytes, size_t count, bool is_big_endian) {
    uint64_t value = 0;
    for (size_t i = 0; i < count; i++)
        value = value << 8 | bytes[is_big_endian ? i : count - 1 - i];
    return value;
}

/* The size that a file's header promises, or 0. libsndfile would shorten the audio to fit. */
static uint64_t promised_size(int descriptor) {
    static const struct {
        const char *magic;
        size_t at, bytes, added;
        bool is_big_endian;
    } containers[] = {{"RIFF", 4, 4, 8, false},  {"RIFX", 4, 4, 8, true},
                      {"FORM", 4, 4, 8, true},   {"RF64", 20, 8, 8, false},
                      {"BW64", 20, 8, 8, false}, {"riff", 16, 8, 0, false}};
    unsigned char head[28] = {0};
    if (pread(descriptor, head, sizeof head, 0) < 0)
        return 0;
    for (size_t i = 0; i < PS_COUNT(containers); i++) {
        if (memcmp(head, containers[i].magic, 4) != 0)
            continue;
        const uint64_t size =
            read_integer(head + containers[i].at, containers[i].bytes, containers[i].is_big_endian);
        /* Programs that stream leave a placeholder near the top of the field's range. */
        const bool is_placeholder =
            containers[i].bytes == 4 && (size >> 16 == 0xffff || (size + 0x8000) >> 16 == 0x8000);
        return is_placeholder ? 0 : size + containers[i].added;
    }
    return 0;
}

static panscope_status open_sound(panscope_context *context, const char *path,
                                  struct ps_audio_file *file, SF_INFO *info) {
    /* Some writers count the header, or a pad byte, wrongly. */
    enum { TOLERATED_BYTES = 8 };
    struct stat status;
    if (fstat(file->descriptor, &status) != 0 || !S_ISREG(status.st_mode))
        return PS_BAD_INPUT(context, path, 0, "audio must be a file, not a folder or a pipe");
    file->size = status.st_size;
    const uint64_t promised = promised_size(file->descriptor);
    if (promised > (uint64_t)file->size + TOLERATED_BYTES)
        return PS_BAD_INPUT(context, path, 0, "the file is truncated: it has %zu of %zu bytes",
                            (size_t)file->size, (size_t)promised);
    SF_VIRTUAL_IO io = {file_size, file_seek, file_read, NULL, file_tell};
    pthread_mutex_lock(&ps_sndfile_lock);
    file->sound = sf_open_virtual(&io, SFM_READ, info, file);
    if (!file->sound)
        ps_error_set(context, PANSCOPE_ERROR_INPUT, path, 0, "cannot read this as audio: %s",
                     sf_strerror(NULL));
    pthread_mutex_unlock(&ps_sndfile_lock);
    return file->sound ? PANSCOPE_OK : PANSCOPE_ERROR_INPUT;
}

panscope_status ps_audio_open(panscope_context *context, ps_pool *pool, const char *path,
                              ps_audio_in *audio) {
    struct ps_audio_file *file;
    PS_NEW(context, pool, file, 1);
    file->descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file->descriptor < 0)
        return PS_FAIL_IO(context, path, "read");
    PS_TRY(ps_pool_defer(context, pool, close_file, file));
    SF_INFO info = {0};
    PS_TRY(open_sound(context, path, file, &info));
    if (info.frames <= 0)
        return PS_BAD_INPUT(context, path, 0, "the file holds no audio");
    if (info.frames == SF_COUNT_MAX)
        return PS_BAD_INPUT(context, path, 0, "the file is truncated, or does not give its length");
    if (info.samplerate < PS_LOWEST_RATE_HZ || info.samplerate > PS_HIGHEST_RATE_HZ)
        return PS_BAD_INPUT(context, path, 0, "the sample rate of %d Hz is not from %d to %d",
                            info.samplerate, PS_LOWEST_RATE_HZ, PS_HIGHEST_RATE_HZ);
    *audio = (ps_audio_in){NULL, (size_t)info.channels, (size_t)info.frames, info.samplerate, file};
    return ps_pool_print(context, pool, &audio->path, "%s", path);
}

panscope_status ps_audio_read(panscope_context *context, ps_audio_in *audio, size_t start,
                              size_t frames, float *samples) {
    struct ps_audio_file *file = audio->file;
    if (start != file->next_frame && sf_seek(file->sound, (sf_count_t)start, SEEK_SET) < 0)
        return PS_BAD_INPUT(context, audio->path, 0, "cannot seek: %s", sf_strerror(file->sound));
    const size_t read = (size_t)sf_readf_float(file->sound, samples, (sf_count_t)frames);
    file->next_frame = start + read;
    if (read != frames)
        return PS_BAD_INPUT(context, audio->path, 0,
                            "the file is truncated or damaged after %zu of %zu frames",
                            start + read, audio->frames);
    if (isfinite(ps_kernels()->peak(samples, frames * audio->channels)))
        return PANSCOPE_OK;
    size_t i = 0;
    while (isfinite(samples[i]))
        i++;
    return PS_BAD_INPUT(context, audio->path, 0, "frame %zu of channel %zu is NaN or infinite",
                        start + i / audio->channels, i % audio->channels + 1);
}

panscope_status ps_audio_load(panscope_context *context, ps_pool *pool, const char *path,
                              size_t most_samples, ps_audio_in *audio, float **samples) {
    enum { CHUNK_FRAMES = 4096 };
    PS_SCRATCH(scratch);
    ps_audio_in in;
    PS_TRY(ps_audio_open(context, &scratch, path, &in));
    if (in.frames > most_samples / in.channels)
        return PS_BAD_INPUT(context, path, 0,
                            "%zu frames of %zu channels are past the limit of %zu samples",
                            in.frames, in.channels, most_samples);
    float *chunk;
    PS_NEW(context, &scratch, chunk, CHUNK_FRAMES * in.channels);
    PS_NEW(context, pool, *samples, in.frames * in.channels);
    for (size_t start = 0; start < in.frames; start += CHUNK_FRAMES) {
        const size_t frames = ps_min(CHUNK_FRAMES, in.frames - start);
        PS_TRY(ps_audio_read(context, &in, start, frames, chunk));
        ps_kernels()->deinterleave(*samples + start, in.frames, chunk, in.channels, frames);
    }
    *audio = (ps_audio_in){NULL, in.channels, in.frames, in.rate_hz, NULL};
    return ps_pool_print(context, pool, &audio->path, "%s", path);
}
