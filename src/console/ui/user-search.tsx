import { UserSearch as Search } from '../campaigns/user-search.js';

export const UserSearch = (props: Parameters<typeof Search>[0] & { networkId?: string }) => <Search {...props} />;
