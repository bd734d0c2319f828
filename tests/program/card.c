// A Vulkan layer that disguises Mesa's software driver as a graphics card, and injects faults.
//
// Each device, swapchain and frame appends a line to $CARD_FOLDER/events. A file in that folder triggers the fault that
// it is named after: `lose` and `suboptimal` fire once, and `no-swapchain`, `no-shaders` and `absent` last while the
// file exists. $CARD_MEGABYTES limits the memory.
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <vulkan/vk_layer.h>

static VkInstance instance;
static PFN_vkGetInstanceProcAddr next_instance_proc;
static PFN_vkGetDeviceProcAddr next_device_proc;
static PFN_vkQueueSubmit next_submit;
static PFN_vkQueuePresentKHR next_present;
static VkBool32 is_lost;

#define OF_INSTANCE(name) ((PFN_##name)next_instance_proc(instance, #name))
#define OF_DEVICE(name) ((PFN_##name)next_device_proc(device, #name))

enum Duration { ONCE, ALWAYS };

static int has_fault(const char *fault, enum Duration duration) {
    char path[1024];
    snprintf(path, sizeof path, "%s/%s", getenv("CARD_FOLDER"), fault);
    return (duration == ONCE ? remove(path) : access(path, R_OK)) == 0;
}

static void log_event(const char *event) {
    char path[1024];
    snprintf(path, sizeof path, "%s/events", getenv("CARD_FOLDER"));
    FILE *events = fopen(path, "a");
    fprintf(events, "%s\n", event);
    fclose(events);
}

// Finds the loader's link to the next layer. Instance and device links start with the same fields.
static void *link_in(const void *chain, VkStructureType type) {
    VkLayerInstanceCreateInfo *link = (void *)chain;
    while (link->sType != type || link->function != VK_LAYER_LINK_INFO) link = (void *)link->pNext;
    return link;
}

static PFN_vkGetPhysicalDeviceProperties next_properties;

static VkResult card_vkCreateInstance(const VkInstanceCreateInfo *info, const VkAllocationCallbacks *allocator, VkInstance *created) {
    if (has_fault("absent", ALWAYS)) {
        log_event("missed");
        return VK_ERROR_INCOMPATIBLE_DRIVER;
    }
    VkLayerInstanceCreateInfo *link = link_in(info->pNext, VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO);
    next_instance_proc = link->u.pLayerInfo->pfnNextGetInstanceProcAddr;
    link->u.pLayerInfo = link->u.pLayerInfo->pNext;
    VkResult result = ((PFN_vkCreateInstance)next_instance_proc(NULL, "vkCreateInstance"))(info, allocator, created);
    instance = *created;
    if (result == VK_SUCCESS) next_properties = OF_INSTANCE(vkGetPhysicalDeviceProperties);
    return result;
}

static void card_vkGetPhysicalDeviceProperties(VkPhysicalDevice adapter, VkPhysicalDeviceProperties *properties) {
    next_properties(adapter, properties);
    properties->deviceType = VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU;
    strcpy(properties->deviceName, "Pretend card");
}

static VkResult card_vkCreateDevice(VkPhysicalDevice adapter, const VkDeviceCreateInfo *info, const VkAllocationCallbacks *allocator, VkDevice *created) {
    VkLayerDeviceCreateInfo *link = link_in(info->pNext, VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO);
    next_device_proc = link->u.pLayerInfo->pfnNextGetDeviceProcAddr;
    link->u.pLayerInfo = link->u.pLayerInfo->pNext;
    VkResult result = OF_INSTANCE(vkCreateDevice)(adapter, info, allocator, created);
    VkDevice device = *created;
    if (result == VK_SUCCESS) next_submit = OF_DEVICE(vkQueueSubmit);
    if (result == VK_SUCCESS && OF_DEVICE(vkQueuePresentKHR)) next_present = OF_DEVICE(vkQueuePresentKHR);
    is_lost = VK_FALSE;
    log_event("device");
    return result;
}

static struct Block { VkDeviceMemory memory; VkDeviceSize bytes; } blocks[4096];
static struct Block *const blocks_end = blocks + sizeof blocks / sizeof *blocks;
static pthread_mutex_t blocks_lock = PTHREAD_MUTEX_INITIALIZER;

static VkResult card_vkAllocateMemory(VkDevice device, const VkMemoryAllocateInfo *info, const VkAllocationCallbacks *allocator, VkDeviceMemory *created) {
    pthread_mutex_lock(&blocks_lock);
    VkDeviceSize total = info->allocationSize;
    struct Block *spare = NULL;
    for (struct Block *block = blocks; block < blocks_end; block++) {
        total += block->bytes;
        if (block->bytes == 0) spare = block;
    }
    const char *megabytes = getenv("CARD_MEGABYTES");
    VkResult result = VK_ERROR_OUT_OF_DEVICE_MEMORY;
    if (spare && (!megabytes || total <= (VkDeviceSize)atoi(megabytes) << 20)) result = OF_DEVICE(vkAllocateMemory)(device, info, allocator, created);
    if (result == VK_SUCCESS) *spare = (struct Block){*created, info->allocationSize};
    pthread_mutex_unlock(&blocks_lock);
    return result;
}

static void card_vkFreeMemory(VkDevice device, VkDeviceMemory memory, const VkAllocationCallbacks *allocator) {
    pthread_mutex_lock(&blocks_lock);
    for (struct Block *block = blocks; block < blocks_end; block++) {
        if (block->memory == memory) *block = (struct Block){0};
    }
    pthread_mutex_unlock(&blocks_lock);
    OF_DEVICE(vkFreeMemory)(device, memory, allocator);
}

static VkResult card_vkCreateGraphicsPipelines(VkDevice device, VkPipelineCache cache, uint32_t count, const VkGraphicsPipelineCreateInfo *infos, const VkAllocationCallbacks *allocator, VkPipeline *created) {
    if (has_fault("no-shaders", ALWAYS)) return VK_ERROR_INVALID_SHADER_NV;
    return OF_DEVICE(vkCreateGraphicsPipelines)(device, cache, count, infos, allocator, created);
}

static VkResult card_vkCreateSwapchainKHR(VkDevice device, const VkSwapchainCreateInfoKHR *info, const VkAllocationCallbacks *allocator, VkSwapchainKHR *created) {
    if (has_fault("no-swapchain", ALWAYS)) return VK_ERROR_INITIALIZATION_FAILED;
    log_event(info->presentMode == VK_PRESENT_MODE_FIFO_KHR ? "swapchain" : "swapchain that may tear");
    return OF_DEVICE(vkCreateSwapchainKHR)(device, info, allocator, created);
}

static VkResult card_vkAcquireNextImageKHR(VkDevice device, VkSwapchainKHR swapchain, uint64_t timeout_ns, VkSemaphore semaphore, VkFence fence, uint32_t *index) {
    VkResult result = OF_DEVICE(vkAcquireNextImageKHR)(device, swapchain, timeout_ns, semaphore, fence, index);
    return result == VK_SUCCESS && has_fault("suboptimal", ONCE) ? VK_SUBOPTIMAL_KHR : result;
}

static VkResult card_vkQueueSubmit(VkQueue queue, uint32_t count, const VkSubmitInfo *batches, VkFence fence) {
    if (is_lost || has_fault("lose", ONCE)) {
        is_lost = VK_TRUE;
        return VK_ERROR_DEVICE_LOST;
    }
    return next_submit(queue, count, batches, fence);
}

static VkResult card_vkQueuePresentKHR(VkQueue queue, const VkPresentInfoKHR *info) {
    log_event("frame");
    return next_present(queue, info);
}

#define INTERCEPT(function) if (strcmp(name, #function) == 0) return (PFN_vkVoidFunction)card_##function

PFN_vkVoidFunction card_vkGetDeviceProcAddr(VkDevice device, const char *name) {
    INTERCEPT(vkGetDeviceProcAddr);
    INTERCEPT(vkAllocateMemory);
    INTERCEPT(vkFreeMemory);
    INTERCEPT(vkCreateGraphicsPipelines);
    INTERCEPT(vkCreateSwapchainKHR);
    INTERCEPT(vkAcquireNextImageKHR);
    INTERCEPT(vkQueueSubmit);
    INTERCEPT(vkQueuePresentKHR);
    return next_device_proc(device, name);
}

PFN_vkVoidFunction card_vkGetInstanceProcAddr(VkInstance owner, const char *name) {
    INTERCEPT(vkGetInstanceProcAddr);
    INTERCEPT(vkCreateInstance);
    INTERCEPT(vkGetPhysicalDeviceProperties);
    INTERCEPT(vkCreateDevice);
    return next_instance_proc ? next_instance_proc(owner, name) : NULL;
}
