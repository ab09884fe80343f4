#include "hrtf/isolate.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct mapping {
    void *start;
    size_t bytes;
} mapping;

typedef struct outcome {
    panscope_context context;
    panscope_status status;
    bool is_finished;
} outcome;

static void unmap(void *resource) {
    const mapping *self = resource;
    munmap(self->start, self->bytes);
}

panscope_status ps_shared_alloc(panscope_context *context, ps_pool *pool, size_t bytes,
                                void **memory) {
    mapping *self;
    PS_NEW(context, pool, self, 1);
    self->bytes = bytes ? bytes : 1;
    self->start = mmap(NULL, self->bytes, PROT_READ | PROT_WRITE,
                       MAP_SHARED | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (self->start == MAP_FAILED)
        return PS_NO_MEMORY(context);
    *memory = self->start;
    return ps_pool_defer(context, pool, unmap, self);
}

void ps_isolate_allow(size_t bytes) {
    /* A sound header takes 5 ms, and inflating runs at over 100 bytes a microsecond. */
    enum { BASE_US = 600000, BYTES_PER_US = 5, STALLED_S = 600 };
    const size_t time_us = BASE_US + bytes / BYTES_PER_US;
    const struct itimerval timer = {
        .it_value = {(time_t)(time_us / 1000000), (suseconds_t)(time_us % 1000000)}};
    setitimer(ITIMER_VIRTUAL, &timer, NULL);
    alarm(STALLED_S + (unsigned)timer.it_value.tv_sec);
}

/* The child must die quietly, whatever handlers and masks the host program has set. */
static void detach_from_host(void) {
    static const int fatal[] = {SIGSEGV, SIGBUS,    SIGFPE, SIGILL,  SIGABRT,
                                SIGALRM, SIGVTALRM, SIGINT, SIGTERM, SIGHUP};
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    for (size_t i = 0; i < PS_COUNT(fatal); i++) {
        const bool is_request = fatal[i] == SIGINT || fatal[i] == SIGTERM || fatal[i] == SIGHUP;
        if (signal(fatal[i], SIG_DFL) == SIG_IGN && is_request)
            signal(fatal[i], SIG_IGN);
    }
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    const int nowhere = open("/dev/null", O_WRONLY);
    dup2(nowhere, STDOUT_FILENO);
    dup2(nowhere, STDERR_FILENO);
}

panscope_status ps_isolate(panscope_context *context, const char *path, ps_isolated_job *job,
                           void *data) {
    PS_SCRATCH(pool);
    void *memory;
    PS_TRY(ps_shared_alloc(context, &pool, sizeof(outcome), &memory));
    outcome *result = memory;
    const pid_t child = fork();
    if (child < 0)
        return PS_FAIL_IO(context, path, "start a process to read it");
    if (child == 0) {
        detach_from_host();
        ps_isolate_allow(0);
        result->status = job(&result->context, data);
        result->is_finished = true;
        _exit(0);
    }
    /* If the host reaps children itself, this fails, but not before the child has ended. */
    int end = 0;
    while (waitpid(child, &end, 0) < 0 && errno == EINTR)
        continue;
    if (result->is_finished) {
        if (result->status != PANSCOPE_OK)
            context->error = result->context.error;
        return result->status;
    }
    const int cause = WIFSIGNALED(end) ? WTERMSIG(end) : 0;
    if (cause == SIGKILL || cause == SIGTERM || cause == SIGINT || cause == SIGALRM)
        return PS_FAIL_AT(context, PANSCOPE_ERROR_IO, path, 0,
                          "reading was stopped from outside, perhaps for lack of memory");
    return PS_BAD_INPUT(context, path, 0, "the file is damaged: its structure cannot be followed");
}
