// A Vulkan layer that passes Mesa's software driver off as a graphics card, with the troubles of one.
//
// $CARD_FOLDER/diary gets a line for each device, swapchain and frame. A file of one of these names in that folder is an
// order: `lose` and `suboptimal` are obeyed once, and `no-swapchain`, `no-shaders` and `absent` for as long as they lie there.
// $CARD_MEGABYTES limits the memory.
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <vulkan/vk_layer.h>

static VkInstance instance;
static PFN_vkGetInstanceProcAddr below_instance;
static PFN_vkGetDeviceProcAddr below_device;
static PFN_vkQueueSubmit submit_below;
static PFN_vkQueuePresentKHR present_below;
static VkBool32 is_gone;

#define OF_INSTANCE(name) ((PFN_##name)below_instance(instance, #name))
#define OF_DEVICE(name) ((PFN_##name)below_device(owner, #name))

enum Lasting { ONCE, ALWAYS };

static int is_ordered(const char *order, enum Lasting lasting) {
    char path[1024];
    snprintf(path, sizeof path, "%s/%s", getenv("CARD_FOLDER"), order);
    return (lasting == ONCE ? remove(path) : access(path, R_OK)) == 0;
}

static void enter(const char *event) {
    char path[1024];
    snprintf(path, sizeof path, "%s/diary", getenv("CARD_FOLDER"));
    FILE *diary = fopen(path, "a");
    fprintf(diary, "%s\n", event);
    fclose(diary);
}

// Finds the loader's link to the next layer. The two kinds of link begin alike.
static void *link_in(const void *chain, VkStructureType type) {
    VkLayerInstanceCreateInfo *link = (void *)chain;
    while (link->sType != type || link->function != VK_LAYER_LINK_INFO) link = (void *)link->pNext;
    return link;
}

static PFN_vkGetPhysicalDeviceProperties properties_below;

static VkResult card_vkCreateInstance(const VkInstanceCreateInfo *info, const VkAllocationCallbacks *host, VkInstance *made) {
    if (is_ordered("absent", ALWAYS)) {
        enter("missed");
        return VK_ERROR_INCOMPATIBLE_DRIVER;
    }
    VkLayerInstanceCreateInfo *link = link_in(info->pNext, VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO);
    below_instance = link->u.pLayerInfo->pfnNextGetInstanceProcAddr;
    link->u.pLayerInfo = link->u.pLayerInfo->pNext;
    VkResult result = ((PFN_vkCreateInstance)below_instance(NULL, "vkCreateInstance"))(info, host, made);
    instance = *made;
    if (result == VK_SUCCESS) properties_below = OF_INSTANCE(vkGetPhysicalDeviceProperties);
    return result;
}

static void card_vkGetPhysicalDeviceProperties(VkPhysicalDevice adapter, VkPhysicalDeviceProperties *properties) {
    properties_below(adapter, properties);
    properties->deviceType = VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU;
    strcpy(properties->deviceName, "Pretend card");
}

static VkResult card_vkCreateDevice(VkPhysicalDevice adapter, const VkDeviceCreateInfo *info, const VkAllocationCallbacks *host, VkDevice *made) {
    VkLayerDeviceCreateInfo *link = link_in(info->pNext, VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO);
    below_device = link->u.pLayerInfo->pfnNextGetDeviceProcAddr;
    link->u.pLayerInfo = link->u.pLayerInfo->pNext;
    VkResult result = OF_INSTANCE(vkCreateDevice)(adapter, info, host, made);
    VkDevice owner = *made;
    if (result == VK_SUCCESS) submit_below = OF_DEVICE(vkQueueSubmit);
    if (result == VK_SUCCESS && OF_DEVICE(vkQueuePresentKHR)) present_below = OF_DEVICE(vkQueuePresentKHR);
    is_gone = VK_FALSE;
    enter("device");
    return result;
}

static struct Block { VkDeviceMemory memory; VkDeviceSize bytes; } blocks[4096];
static struct Block *const blocks_end = blocks + sizeof blocks / sizeof *blocks;
static pthread_mutex_t blocks_lock = PTHREAD_MUTEX_INITIALIZER;

static VkResult card_vkAllocateMemory(VkDevice owner, const VkMemoryAllocateInfo *info, const VkAllocationCallbacks *host, VkDeviceMemory *made) {
    pthread_mutex_lock(&blocks_lock);
    VkDeviceSize total = info->allocationSize;
    struct Block *spare = NULL;
    for (struct Block *block = blocks; block < blocks_end; block++) {
        total += block->bytes;
        if (block->bytes == 0) spare = block;
    }
    const char *megabytes = getenv("CARD_MEGABYTES");
    VkResult result = VK_ERROR_OUT_OF_DEVICE_MEMORY;
    if (spare && (!megabytes || total <= (VkDeviceSize)atoi(megabytes) << 20)) result = OF_DEVICE(vkAllocateMemory)(owner, info, host, made);
    if (result == VK_SUCCESS) *spare = (struct Block){*made, info->allocationSize};
    pthread_mutex_unlock(&blocks_lock);
    return result;
}

static void card_vkFreeMemory(VkDevice owner, VkDeviceMemory memory, const VkAllocationCallbacks *host) {
    pthread_mutex_lock(&blocks_lock);
    for (struct Block *block = blocks; block < blocks_end; block++) {
        if (block->memory == memory) *block = (struct Block){0};
    }
    pthread_mutex_unlock(&blocks_lock);
    OF_DEVICE(vkFreeMemory)(owner, memory, host);
}

static VkResult card_vkCreateGraphicsPipelines(VkDevice owner, VkPipelineCache cache, uint32_t count, const VkGraphicsPipelineCreateInfo *infos, const VkAllocationCallbacks *host, VkPipeline *made) {
    if (is_ordered("no-shaders", ALWAYS)) return VK_ERROR_INVALID_SHADER_NV;
    return OF_DEVICE(vkCreateGraphicsPipelines)(owner, cache, count, infos, host, made);
}

static VkResult card_vkCreateSwapchainKHR(VkDevice owner, const VkSwapchainCreateInfoKHR *info, const VkAllocationCallbacks *host, VkSwapchainKHR *made) {
    if (is_ordered("no-swapchain", ALWAYS)) return VK_ERROR_INITIALIZATION_FAILED;
    enter(info->presentMode == VK_PRESENT_MODE_FIFO_KHR ? "swapchain" : "swapchain that may tear");
    return OF_DEVICE(vkCreateSwapchainKHR)(owner, info, host, made);
}

static VkResult card_vkAcquireNextImageKHR(VkDevice owner, VkSwapchainKHR swapchain, uint64_t patience_ns, VkSemaphore semaphore, VkFence fence, uint32_t *index) {
    VkResult result = OF_DEVICE(vkAcquireNextImageKHR)(owner, swapchain, patience_ns, semaphore, fence, index);
    return result == VK_SUCCESS && is_ordered("suboptimal", ONCE) ? VK_SUBOPTIMAL_KHR : result;
}

static VkResult card_vkQueueSubmit(VkQueue queue, uint32_t count, const VkSubmitInfo *batches, VkFence fence) {
    if (is_gone || is_ordered("lose", ONCE)) {
        is_gone = VK_TRUE;
        return VK_ERROR_DEVICE_LOST;
    }
    return submit_below(queue, count, batches, fence);
}

static VkResult card_vkQueuePresentKHR(VkQueue queue, const VkPresentInfoKHR *info) {
    enter("frame");
    return present_below(queue, info);
}

#define OFFER(function) if (strcmp(name, #function) == 0) return (PFN_vkVoidFunction)card_##function

PFN_vkVoidFunction card_vkGetDeviceProcAddr(VkDevice owner, const char *name) {
    OFFER(vkGetDeviceProcAddr);
    OFFER(vkAllocateMemory);
    OFFER(vkFreeMemory);
    OFFER(vkCreateGraphicsPipelines);
    OFFER(vkCreateSwapchainKHR);
    OFFER(vkAcquireNextImageKHR);
    OFFER(vkQueueSubmit);
    OFFER(vkQueuePresentKHR);
    return below_device(owner, name);
}

PFN_vkVoidFunction card_vkGetInstanceProcAddr(VkInstance owner, const char *name) {
    OFFER(vkGetInstanceProcAddr);
    OFFER(vkCreateInstance);
    OFFER(vkGetPhysicalDeviceProperties);
    OFFER(vkCreateDevice);
    return below_instance ? below_instance(owner, name) : NULL;
}
